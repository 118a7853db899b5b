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

    std::optional<Lattice> lattice() const override { return Lattice{0, 1}; }

    void outline(const Scope& scope, Outline& lines) const override {
        lines.arrow(scope.eval(from), scope.eval(to));
    }

    Spot place(const Birth& birth) const override {
        const Float along =
            select(birth.burst_size > 0, evenly(birth.index, birth.burst_size), birth.random(*this, 0));
        return {mix(birth.eval(from), birth.eval(to), along)};
    }
};

} // namespace

Variant<Shape> line_shape() { return variant<Shape, Line>(); }

} // namespace mote
