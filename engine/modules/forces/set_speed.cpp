#include "modules/force.hpp"

namespace mote {
namespace {

struct SetSpeed : Force {
    NumberValue speed;
    VectorValue direction;

    static void describe(Fields<SetSpeed>& f) {
        f.title("set_speed", "Dictates the speed, from birth on: speed over life.");
        f.add("speed", &SetSpeed::speed).required().unit("m/s").help("Such as a curve.");
        f.add("direction", &SetSpeed::direction, R"("velocity")")
            .help("Of any length. State it if the speed starts at 0 or passes it: at rest, a particle has "
                  "none.");
        describe_space(f);
    }

    void constrain(Particle& p, Float /*seconds*/) const override {
        p.velocity = normalize(p.eval(direction)) * p.eval(speed);
    }
};

} // namespace

Variant<Force> set_speed_force() { return variant<Force, SetSpeed>(); }

} // namespace mote
