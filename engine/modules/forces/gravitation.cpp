#include "modules/neighbours.hpp"

namespace mote {
namespace {

struct Gravitation : PairForce {
    NumberValue strength;

    static void describe(Fields<Gravitation>& f) {
        f.title("gravitation", "The emitter's particles attract each other: `strength·m₁·m₂·d / r³`.");
        f.add("strength", &Gravitation::strength, "1").unit("N·m²/kg²").help("The gravitational constant.");
        describe_range(f);
    }

    void apply(Particle& p) const override {
        const Float mass = p.variable("mass")[0];
        p.acceleration += (varies(mass) ? inverse_square_field(p, mass) : inverse_square_field(p, 1) * mass) *
                          p.eval(strength);
    }
};

} // namespace

Variant<Force> gravitation_force() { return variant<Force, Gravitation>(); }

} // namespace mote
