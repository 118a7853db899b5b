#include "modules/neighbours.hpp"

namespace mote {
namespace {

struct Repulsion : PairForce {
    NumberValue strength;

    static void describe(Fields<Repulsion>& f) {
        f.title("repulsion", "The emitter's particles push each other away: `-strength·d / r³`.");
        f.add("strength", &Repulsion::strength, "1")
            .unit("N")
            .help("The force between two particles that are one metre apart.");
        describe_range(f);
    }

    void apply(Particle& p) const override { p.force -= inverse_square_field(p, 1) * p.eval(strength); }
};

} // namespace

Variant<Force> repulsion_force() { return variant<Force, Repulsion>(); }

} // namespace mote
