#include "modules/force.hpp"

namespace mote {
namespace {

struct Steer : Force {
    VectorValue direction;
    NumberValue rate;

    static void describe(Fields<Steer>& f) {
        f.title("steer", "Turns the velocity toward a direction, keeping its speed.");
        f.add("direction", &Steer::direction, "[0, 1, 0]")
            .help("Of any length; zero leaves the velocity alone.");
        f.add("rate", &Steer::rate, "90").unit("°/s").at_least(0).help("How fast it turns.");
        describe_space(f);
    }

    void draw_gizmo(const Scope& scope, GizmoBuilder& lines) const override {
        lines.pointer(scope.variable("position").vec3(), scope.eval(direction));
    }

    void constrain(Particle& p, Float seconds) const override {
        const Vec3 heading = normalize(p.velocity), goal = normalize_or(p.eval(direction), heading);
        const Float along = dot(heading, goal);
        const Vec3 across = cross(cross(heading, goal), heading);
        const Float angle = min(radians(p.eval(rate)) * seconds, atan2(length(across), along));
        // Heading straight away from the goal, any side will do.
        const Vec3 side =
            select(dot(across, across) < 1e-10, Rotation::from_y_to(heading).x, normalize(across));
        p.velocity = normalize(heading * cos(angle) + side * sin(angle)) * length(p.velocity);
    }
};

} // namespace

Variant<Force> steer_force() { return variant<Force, Steer>(); }

} // namespace mote
