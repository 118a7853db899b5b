#include "modules/shape.hpp"

namespace mote {
namespace {

struct Line : Shape {
    VectorValue from, to;

    static void describe(Fields<Line>& f) {
        f.title("line", "Spawns particles on a line segment. A burst is spaced evenly from end to end; other "
                        "particles take a random position.");
        f.add("from", &Line::from, "[-0.5, 0, 0]")
            .unit("m")
            .help("The start of the segment, where a burst's first particle spawns.");
        f.add("to", &Line::to, "[0.5, 0, 0]")
            .unit("m")
            .help("The end of the segment, where a burst's last particle spawns.");
    }

    std::optional<GridLayout> grid_layout() const override { return GridLayout{0, 1}; }

    void draw_gizmo(const Scope& scope, GizmoBuilder& lines) const override {
        lines.arrow(scope.eval(from), scope.eval(to));
    }

    ShapeSample sample(const SpawnScope& spawn) const override {
        // Saturating changes no value, but lets interval analysis bound the position.
        const Float t =
            select(spawn.burst_size > 0, ir::saturate(even_fraction(spawn.index, spawn.burst_size)),
                   spawn.random(*this, 0));
        return {mix(spawn.eval(from), spawn.eval(to), t)};
    }
};

} // namespace

Variant<Shape> line_shape() { return variant<Shape, Line>(); }

} // namespace mote
