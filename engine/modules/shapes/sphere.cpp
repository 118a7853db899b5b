#include "modules/shape.hpp"

namespace mote {
namespace {

struct Sphere : Shape {
    NumberValue radius;
    bool surface = false;

    static void describe(Fields<Sphere>& f) {
        f.title("sphere", "Spawns particles uniformly in a sphere.");
        f.add("radius", &Sphere::radius, "1").unit("m").at_least(0).help("The radius of the sphere.");
        f.add("surface", &Sphere::surface, "false").help("Spawns only on the surface.");
    }

    void draw_gizmo(const Scope& scope, GizmoBuilder& lines) const override {
        lines.sphere({}, scope.eval(radius));
    }

    ShapeSample sample(const SpawnScope& spawn) const override {
        const Vec3 direction = sample_cone(ir::pi, spawn.random(*this, 0), spawn.random(*this, 1));
        // Inverse transform sampling: the volume within a radius grows with its cube.
        const Float radius_fraction = surface ? Float(1) : pow(spawn.random(*this, 2), 1.0 / 3);
        return {direction * (spawn.eval(radius) * radius_fraction), direction};
    }
};

} // namespace

Variant<Shape> sphere_shape() { return variant<Shape, Sphere>(); }

} // namespace mote
