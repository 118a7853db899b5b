#include "modules/force.hpp"

namespace mote {
namespace {

struct Spring : Force {
    VectorValue anchor;
    NumberValue stiffness, damping, rest_length;

    static void describe(Fields<Spring>& f) {
        f.title("spring", "Connects each particle to a point with a spring (Hooke's law). It is stable while "
                          "`sqrt(stiffness / mass)` is less than twice `steps_per_second`.");
        f.add("anchor", &Spring::anchor, R"("birth_position")")
            .unit("m")
            .help("The position of the spring's fixed end.");
        f.add("stiffness", &Spring::stiffness, "1")
            .unit("N/m")
            .at_least(0)
            .help("The force per metre of stretch.");
        f.add("damping", &Spring::damping, "0")
            .unit("N·s/m")
            .at_least(0)
            .help("Damps the particle's velocity.");
        f.add("rest_length", &Spring::rest_length, "0")
            .unit("m")
            .at_least(0)
            .help("The length at which the spring exerts no force.");
        describe_space(f);
    }

    void draw_gizmo(const Scope& scope, GizmoBuilder& lines) const override {
        lines.line(scope.variable("position").vec3(), scope.eval(anchor));
        lines.cross(scope.eval(anchor));
    }

    std::optional<SpringConstants> spring_constants(const Scope& scope) const override {
        return SpringConstants{scope.eval(stiffness), scope.eval(damping)};
    }

    void apply(Particle& p) const override {
        const Vec3 d = p.eval(anchor) - p.position;
        p.force += (d - normalize(d) * p.eval(rest_length)) * p.eval(stiffness);
        p.linear_drag += p.eval(damping);
    }
};

} // namespace

Variant<Force> spring_force() { return variant<Force, Spring>(); }

} // namespace mote
