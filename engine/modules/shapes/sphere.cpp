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

    void outline(const Scope& scope, Outline& lines) const override { lines.sphere({}, scope.eval(radius)); }

    Spot place(const Birth& birth) const override {
        const Vec3 direction = within_cone(ir::pi, birth.random(*this, 0), birth.random(*this, 1));
        const Float depth = surface ? Float(1) : pow(birth.random(*this, 2), 1.0 / 3);
        return {direction * (birth.eval(radius) * depth), direction};
    }
};

} // namespace

Variant<Shape> sphere_shape() { return variant<Shape, Sphere>(); }

} // namespace mote
