#include "modules/shape.hpp"

namespace mote {
namespace {

struct Cone : Shape {
    NumberValue radius, height;
    bool surface = false;

    static void describe(Fields<Cone>& f) {
        f.title("cone",
                "Spawns particles uniformly in a cone that has its tip at the origin and opens along +Y.");
        f.add("radius", &Cone::radius, "1").unit("m").at_least(0).help("The radius of the base.");
        f.add("height", &Cone::height, "1").unit("m").help("The distance from the tip to the base.");
        f.add("surface", &Cone::surface, "false").help("Spawns only on the slanted surface.");
    }

    void draw_gizmo(const Scope& scope, GizmoBuilder& lines) const override {
        const Vec3 base_centre{0, scope.eval(height), 0};
        lines.circle(base_centre, {0, 1, 0}, scope.eval(radius));
        for (const double turn : {0.0, 0.25, 0.5, 0.75})
            lines.line({}, base_centre + unit_circle_point(turn) * scope.eval(radius));
    }

    ShapeSample sample(const SpawnScope& spawn) const override {
        // Inverse transform sampling: the area up to a height grows with its square, and the volume with its
        // cube.
        const Float height_fraction = pow(spawn.random(*this, 0), surface ? 1.0 / 2 : 1.0 / 3);
        const Float radius_fraction = surface ? Float(1) : sqrt(spawn.random(*this, 1));
        const Vec3 on_base =
            unit_circle_point(spawn.random(*this, 2)) * (spawn.eval(radius) * radius_fraction) +
            Vec3{0, spawn.eval(height), 0};
        return {on_base * height_fraction, on_base};
    }
};

} // namespace

Variant<Shape> cone_shape() { return variant<Shape, Cone>(); }

} // namespace mote
