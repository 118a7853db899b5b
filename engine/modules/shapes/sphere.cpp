#include "modules/shape.hpp"

namespace mote {
namespace {

struct Sphere : Shape {
    NumberValue radius;
    bool surface = false;

    static void describe(Fields<Sphere>& f) {
        f.title("sphere", "A ball, evenly filled.");
        f.add("radius", &Sphere::radius, "1").unit("m").at_least(0).help("From the centre to the shell.");
        f.add("surface", &Sphere::surface, "false").help("The shell alone.");
    }

    void draw_gizmo(const Scope& scope, GizmoBuilder& lines) const override {
        lines.sphere({}, scope.eval(radius));
    }

    ShapeSample sample(const SpawnScope& spawn) const override {
        const Vec3 direction = sample_cone(ir::pi, spawn.random(*this, 0), spawn.random(*this, 1));
        const Float depth = surface ? Float(1) : pow(spawn.random(*this, 2), 1.0 / 3);
        return {direction * (spawn.eval(radius) * depth), direction};
    }
};

} // namespace

Variant<Shape> sphere_shape() { return variant<Shape, Sphere>(); }

} // namespace mote
