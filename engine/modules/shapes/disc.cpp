#include "modules/shape.hpp"

namespace mote {
namespace {

struct Disc : Shape {
    NumberValue radius;
    bool surface = false;

    static void describe(Fields<Disc>& f) {
        f.title("disc", "Spawns particles uniformly on a disc in the XZ plane.");
        f.add("radius", &Disc::radius, "1").unit("m").at_least(0).help("The radius of the disc.");
        f.add("surface", &Disc::surface, "false").help("Spawns only on the rim.");
    }

    void draw_gizmo(const Scope& scope, GizmoBuilder& lines) const override {
        lines.circle({}, {0, 1, 0}, scope.eval(radius));
    }

    ShapeSample sample(const SpawnScope& spawn) const override {
        const Vec3 direction = unit_circle_point(spawn.random(*this, 0));
        // Inverse transform sampling: the area within a radius grows with its square.
        const Float radius_fraction = surface ? Float(1) : sqrt(spawn.random(*this, 1));
        return {direction * (spawn.eval(radius) * radius_fraction), direction};
    }
};

} // namespace

Variant<Shape> disc_shape() { return variant<Shape, Disc>(); }

} // namespace mote
