#include "modules/force.hpp"

namespace mote {
namespace {

struct Steer : Force {
    VectorValue direction;
    NumberValue rate;

    static void describe(Fields<Steer>& f) {
        f.title("steer", "Rotates the velocity toward a direction without changing the speed.");
        f.add("direction", &Steer::direction, "[0, 1, 0]")
            .help("The target direction; it need not be normalised. Zero leaves the velocity unchanged.");
        f.add("rate", &Steer::rate, "90").unit("°/s").at_least(0).help("The maximum turn rate.");
        describe_space(f);
    }

    void draw_gizmo(const Scope& scope, GizmoBuilder& lines) const override {
        lines.direction_arrow(scope.variable("position").vec3(), scope.eval(direction));
    }

    void constrain(Particle& p, Float seconds) const override {
        const Vec3 heading = normalize(p.velocity), target = normalize_or(p.eval(direction), heading);
        const Float cosine = dot(heading, target);
        const Vec3 perpendicular = cross(cross(heading, target), heading);
        const Float angle = min(radians(p.eval(rate)) * seconds, atan2(length(perpendicular), cosine));
        // If the heading is opposite to the target, any perpendicular direction works.
        const Vec3 side = select(dot(perpendicular, perpendicular) < 1e-10, Rotation::from_y_to(heading).x,
                                 normalize(perpendicular));
        p.velocity = normalize(heading * cos(angle) + side * sin(angle)) * length(p.velocity);
    }
};

} // namespace

Variant<Force> steer_force() { return variant<Force, Steer>(); }

} // namespace mote
