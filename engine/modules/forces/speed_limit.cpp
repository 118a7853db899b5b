#include "modules/force.hpp"

namespace mote {
namespace {

struct SpeedLimit : Force {
    NumberValue limit;

    static void describe(Fields<SpeedLimit>& f) {
        f.title("speed_limit", "Limits the speed without changing the direction.");
        f.add("max", &SpeedLimit::limit, "1").unit("m/s").at_least(0).help("The maximum speed.");
        describe_space(f);
    }

    void constrain(Particle& p, Float /*seconds*/) const override {
        p.velocity = p.velocity * min(p.eval(limit) / max(length(p.velocity), ir::min_divisor), 1);
    }
};

} // namespace

Variant<Force> speed_limit_force() { return variant<Force, SpeedLimit>(); }

} // namespace mote
