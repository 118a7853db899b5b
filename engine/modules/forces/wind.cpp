#include "modules/force.hpp"

namespace mote {
namespace {

struct Wind : Force {
    VectorValue velocity;
    NumberValue drag;

    static void describe(Fields<Wind>& f) {
        f.title("wind", "Drags particles toward the wind's velocity: `drag·(velocity - v)`.");
        f.add("velocity", &Wind::velocity, "[1, 0, 0]").unit("m/s").help("The velocity of the air.");
        f.add("drag", &Wind::drag, "1")
            .unit("N·s/m")
            .at_least(0)
            .help("The drag coefficient. Higher values make particles reach the wind's velocity sooner.");
        describe_space(f);
    }

    void check(Diagnostics& diagnostics) const { check_has_direction(velocity, diagnostics); }

    bool keeps_world_axes() const override { return true; }

    void draw_gizmo(const Scope& scope, GizmoBuilder& lines) const override {
        lines.direction_arrow(scope.variable("position").vec3(), scope.eval(velocity));
    }

    void apply(Particle& p) const override {
        p.force += p.eval(velocity) * p.eval(drag);
        p.linear_drag += p.eval(drag);
    }
};

} // namespace

Variant<Force> wind_force() { return variant<Force, Wind>(); }

} // namespace mote
