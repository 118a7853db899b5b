#include "modules/force.hpp"

namespace mote {
namespace {

struct Custom : Force {
    VectorValue force;

    static void describe(Fields<Custom>& f) {
        f.title("custom", "Any force that a value can state.");
        f.add("force", &Custom::force)
            .required()
            .unit("N")
            .help("Such as `\"cross(velocity, vec3(0, 1, 0))\"`.");
        describe_space(f);
    }

    void draw_gizmo(const Scope& scope, GizmoBuilder& lines) const override {
        lines.pointer(scope.variable("position").vec3(), scope.eval(force));
    }

    void apply(Particle& p) const override { p.force += p.eval(force); }
};

} // namespace

Variant<Force> custom_force() { return variant<Force, Custom>(); }

} // namespace mote
