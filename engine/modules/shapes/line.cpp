#include "modules/shape.hpp"

namespace mote {
namespace {

struct Line : Shape {
    VectorValue from, to;

    static void describe(Fields<Line>& f) {
        f.title("line",
                "A segment. A burst is spaced evenly from end to end; other births fall anywhere on it.");
        f.add("from", &Line::from, "[-0.5, 0, 0]").unit("m").help("Where a burst's first particle goes.");
        f.add("to", &Line::to, "[0.5, 0, 0]").unit("m").help("Where its last one goes.");
    }

    std::optional<GridLayout> grid_layout() const override { return GridLayout{0, 1}; }

    void draw_gizmo(const Scope& scope, GizmoBuilder& lines) const override {
        lines.arrow(scope.eval(from), scope.eval(to));
    }

    ShapeSample sample(const SpawnScope& spawn) const override {
        const Float along =
            select(spawn.burst_size > 0, evenly(spawn.index, spawn.burst_size), spawn.random(*this, 0));
        return {mix(spawn.eval(from), spawn.eval(to), along)};
    }
};

} // namespace

Variant<Shape> line_shape() { return variant<Shape, Line>(); }

} // namespace mote
