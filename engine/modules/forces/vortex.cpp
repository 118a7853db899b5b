#include "modules/force.hpp"

namespace mote {
namespace {

struct Vortex : Force {
    VectorValue position, axis;
    NumberValue strength, falloff, softening;

    static void describe(Fields<Vortex>& f) {
        f.title("vortex", "Pushes particles around an axis, anticlockwise as seen from the tip of the axis.");
        f.add("position", &Vortex::position, "[0, 0, 0]").unit("m").help("A point on the axis.");
        f.add("axis", &Vortex::axis, "[0, 1, 0]")
            .help("The direction of the axis; it need not be normalised.");
        f.add("strength", &Vortex::strength, "1").unit("N").help("The force at one metre from the axis.");
        f.add("falloff", &Vortex::falloff, "0")
            .help("The exponent of the distance falloff; 0 is the same force at any distance.");
        f.add("softening", &Vortex::softening, "0.01")
            .unit("m")
            .at_least(0)
            .help("The force fades out within this distance of the axis.");
        describe_space(f);
    }

    void draw_gizmo(const Scope& scope, GizmoBuilder& lines) const override {
        lines.direction_arrow(scope.eval(position), scope.eval(axis));
        lines.circle(scope.eval(position), normalize_or(scope.eval(axis), {0, 1, 0}), 0.5);
    }

    void apply(Particle& p) const override {
        const Vec3 tangent = cross(normalize(p.eval(axis)), p.position - p.eval(position));
        p.force += tangent * (p.eval(strength) /
                              pow(softened_distance(tangent, p.eval(softening)), p.eval(falloff) + 1));
    }
};

} // namespace

Variant<Force> vortex_force() { return variant<Force, Vortex>(); }

} // namespace mote
