#include "modules/force.hpp"

namespace mote {
namespace {

struct Drag : Force {
    NumberValue linear, quadratic;

    static void describe(Fields<Drag>& f) {
        f.title("drag", "Slows: `-linear·v - quadratic·length(v)·v`. It never overshoots, however strong.");
        f.add("linear", &Drag::linear, "0").unit("N·s/m").at_least(0).help("As in a thick fluid.");
        f.add("quadratic", &Drag::quadratic, "0").unit("N·s²/m²").at_least(0).help("As in air, at speed.");
        describe_space(f);
    }

    void apply(Particle& p) const override {
        p.linear_drag += p.eval(linear);
        p.quadratic_drag += p.eval(quadratic);
    }
};

} // namespace

Variant<Force> drag_force() { return variant<Force, Drag>(); }

} // namespace mote
