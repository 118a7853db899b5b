#include "modules/force.hpp"

namespace mote {
namespace {

struct Drag : Force {
    NumberValue linear, quadratic;

    static void describe(Fields<Drag>& f) {
        f.title("drag", "Slows particles: `-linear·v - quadratic·length(v)·v`. It never overshoots, however "
                        "strong it is.");
        f.add("linear", &Drag::linear, "0")
            .unit("N·s/m")
            .at_least(0)
            .help("Drag proportional to speed, as in a viscous fluid.");
        f.add("quadratic", &Drag::quadratic, "0")
            .unit("N·s²/m²")
            .at_least(0)
            .help("Drag proportional to the square of speed, as in air at high speed.");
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
