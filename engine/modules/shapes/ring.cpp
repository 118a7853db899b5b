#include "modules/shape.hpp"

namespace mote {
namespace {

struct Ring : Shape {
    NumberValue radius, width;
    VectorValue normal;

    static void describe(Fields<Ring>& f) {
        f.title("ring", "Spawns particles on a circle in the XZ plane, or on a flat band around it.");
        f.add("radius", &Ring::radius, "1")
            .unit("m")
            .at_least(0)
            .help("The distance from the centre to the middle of the band.");
        f.add("width", &Ring::width, "0")
            .unit("m")
            .at_least(0)
            .help("The width of the band, which is filled uniformly.");
        f.add("normal", &Ring::normal, "[0, 1, 0]")
            .help("The normal of the ring's plane: `[0, 0, 1]` puts the ring in XY.");
    }

    Vec3 axis(const Scope& scope) const { return normalize_or(scope.eval(normal), {0, 1, 0}); }

    void draw_gizmo(const Scope& scope, GizmoBuilder& lines) const override {
        for (const double side : {-0.5, 0.5})
            lines.circle({}, axis(scope), max(scope.eval(radius) + scope.eval(width) * side, 0));
    }

    ShapeSample sample(const SpawnScope& spawn) const override {
        const Vec3 direction = Rotation::from_y_to(axis(spawn))(unit_circle_point(spawn.random(*this, 0)));
        const Float middle = spawn.eval(radius), half = spawn.eval(width) * 0.5;
        // Inverse transform sampling: the squared radius is uniform between the band's edges.
        const Float distance =
            sqrt(mix(square(max(middle - half, 0)), square(middle + half), spawn.random(*this, 1)));
        return {direction * distance, direction};
    }
};

} // namespace

Variant<Shape> ring_shape() { return variant<Shape, Ring>(); }

} // namespace mote
