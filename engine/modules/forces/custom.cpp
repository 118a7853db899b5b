#include "modules/force.hpp"

namespace mote {
namespace {

struct Custom : Force {
    VectorValue force;

    static void describe(Fields<Custom>& f) {
        f.title("custom", "Applies a force given by an expression or any other value.");
        f.add("force", &Custom::force)
            .required()
            .unit("N")
            .help("The force vector, such as `\"cross(velocity, vec3(0, 1, 0))\"`.");
        describe_space(f);
    }

    void draw_gizmo(const Scope& scope, GizmoBuilder& lines) const override {
        lines.direction_arrow(scope.variable("position").vec3(), scope.eval(force));
    }

    void apply(Particle& p) const override { p.force += p.eval(force); }
};

} // namespace

Variant<Force> custom_force() { return variant<Force, Custom>(); }

} // namespace mote
