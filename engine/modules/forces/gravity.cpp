#include "modules/force.hpp"

namespace mote {
namespace {

struct Gravity : Force {
    VectorValue acceleration;

    static void describe(Fields<Gravity>& f) {
        f.title("gravity", "Accelerates all particles equally, whatever their mass.");
        f.add("acceleration", &Gravity::acceleration, "[0, -9.81, 0]")
            .unit("m/s²")
            .help("The acceleration. Point it upward for buoyancy, as of hot air.");
        describe_space(f);
    }

    void check(Diagnostics& diagnostics) const { check_has_direction(acceleration, diagnostics); }

    bool keeps_world_axes() const override { return true; }

    void draw_gizmo(const Scope& scope, GizmoBuilder& lines) const override {
        lines.direction_arrow(scope.variable("position").vec3(), scope.eval(acceleration));
    }

    void apply(Particle& p) const override { p.acceleration += p.eval(acceleration); }
};

} // namespace

Variant<Force> gravity_force() { return variant<Force, Gravity>(); }

} // namespace mote
