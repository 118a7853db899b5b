#include "modules/force.hpp"

namespace mote {
namespace {

struct SetSpeed : Force {
    NumberValue speed;
    VectorValue direction;

    static void describe(Fields<SetSpeed>& f) {
        f.title("set_speed", "Sets the speed directly, from the moment of spawning: speed over lifetime.");
        f.add("speed", &SetSpeed::speed).required().unit("m/s").help("The speed, typically a curve.");
        f.add("direction", &SetSpeed::direction, R"("velocity")")
            .help("The direction of motion; it need not be normalised. Set it if the speed starts at 0 or "
                  "crosses 0, because a particle at rest has no direction.");
        describe_space(f);
    }

    void constrain(Particle& p, Float /*seconds*/) const override {
        p.velocity = normalize(p.eval(direction)) * p.eval(speed);
    }
};

} // namespace

Variant<Force> set_speed_force() { return variant<Force, SetSpeed>(); }

} // namespace mote
