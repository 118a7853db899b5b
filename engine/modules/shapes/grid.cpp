#include "modules/shape.hpp"

#include "format/limits.hpp"

namespace mote {
namespace {

struct Grid : Shape {
    PairValue size;
    Int2 count{};

    static void describe(Fields<Grid>& f) {
        f.title("grid",
                "Spawns particles on a grid of points in the XZ plane. A burst fills the points in order, x "
                "first, and wraps around if it has more particles. Other particles take a random point.");
        f.add("size", &Grid::size, "[1, 1]")
            .unit("m")
            .at_least(0)
            .help("The grid's full size along X and Z.");
        f.add("count", &Grid::count, "[10, 10]")
            .at_least(1)
            .at_most(limits::emitter_particles)
            .help("The number of points along X and Z.");
    }

    std::optional<GridLayout> grid_layout() const override { return GridLayout{count[0], count[1]}; }

    void draw_gizmo(const Scope& scope, GizmoBuilder& lines) const override {
        lines.box({scope.eval(size)[0], 0, scope.eval(size)[1]});
    }

    ShapeSample sample(const SpawnScope& spawn) const override {
        const Float columns = count[0], rows = count[1];
        const auto [burst_column, burst_row] = grid_cell(spawn.index, {count[0], count[1]});
        const Flag in_burst = spawn.burst_size > 0;
        const Float column = select(in_burst, burst_column, floor(spawn.random(*this, 0) * columns));
        const Float row = select(in_burst, burst_row, floor(spawn.random(*this, 1) * rows));
        const auto [width, depth] = spawn.eval(size);
        return {
            {(even_fraction(column, columns) - 0.5) * width, 0, (even_fraction(row, rows) - 0.5) * depth}};
    }
};

} // namespace

Variant<Shape> grid_shape() { return variant<Shape, Grid>(); }

} // namespace mote
