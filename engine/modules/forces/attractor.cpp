#include "modules/force.hpp"

namespace mote {
namespace {

struct Attractor : Force {
    VectorValue position;
    NumberValue strength, falloff, softening;

    static void describe(Fields<Attractor>& f) {
        f.title("attractor", "Pulls particles toward a point: `strength·d / r^(falloff + 1)`.");
        f.add("position", &Attractor::position, "[0, 0, 0]")
            .unit("m")
            .help("The point that particles are pulled toward.");
        f.add("strength", &Attractor::strength, "1")
            .unit("N")
            .help("The force at a distance of one metre. A negative value repels.");
        f.add("falloff", &Attractor::falloff, "2")
            .help("The exponent of the distance falloff; 2 is an inverse-square law.");
        f.add("softening", &Attractor::softening, "0.01")
            .unit("m")
            .at_least(0)
            .help("The force fades out within this distance of the point.");
        describe_space(f);
    }

    void draw_gizmo(const Scope& scope, GizmoBuilder& lines) const override {
        lines.cross(scope.eval(position));
        lines.sphere(scope.eval(position), max(scope.eval(softening), 0.1));
    }

    void apply(Particle& p) const override {
        const Vec3 d = p.eval(position) - p.position;
        const Float r = softened_distance(d, p.eval(softening));
        p.force += d * (p.eval(strength) / max(pow(r, p.eval(falloff) + 1), ir::min_divisor));
    }
};

} // namespace

Variant<Force> attractor_force() { return variant<Force, Attractor>(); }

} // namespace mote
