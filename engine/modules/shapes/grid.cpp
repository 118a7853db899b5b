#include "modules/shape.hpp"

#include "format/limits.hpp"

namespace mote {
namespace {

struct Grid : Shape {
    PairValue size;
    Int2 count{};

    static void describe(Fields<Grid>& f) {
        f.title("grid", "Points in rows in XZ. A burst fills them in order, x first, and starts again if it "
                        "is larger; other births take a point at random.");
        f.add("size", &Grid::size, "[1, 1]").unit("m").at_least(0).help("From edge to edge, along X and Z.");
        f.add("count", &Grid::count, "[10, 10]")
            .at_least(1)
            .at_most(limits::emitter_particles)
            .help("Points along X and Z.");
    }

    std::optional<Lattice> lattice() const override { return Lattice{count[0], count[1]}; }

    void outline(const Scope& scope, Outline& lines) const override {
        lines.box({scope.eval(size)[0], 0, scope.eval(size)[1]});
    }

    Spot place(const Birth& birth) const override {
        const Float columns = count[0], rows = count[1];
        const auto [burst_column, burst_row] = cell_of(birth.index, {count[0], count[1]});
        const Flag in_burst = birth.burst_size > 0;
        const Float column = select(in_burst, burst_column, floor(birth.random(*this, 0) * columns));
        const Float row = select(in_burst, burst_row, floor(birth.random(*this, 1) * rows));
        const auto [width, depth] = birth.eval(size);
        return {{(evenly(column, columns) - 0.5) * width, 0, (evenly(row, rows) - 0.5) * depth}};
    }
};

} // namespace

Variant<Shape> grid_shape() { return variant<Shape, Grid>(); }

} // namespace mote
