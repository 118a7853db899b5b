#include "modules/shape.hpp"

namespace mote {
namespace {

struct Disc : Shape {
    NumberValue radius;
    bool surface = false;

    static void describe(Fields<Disc>& f) {
        f.title("disc", "A disc in XZ, evenly filled.");
        f.add("radius", &Disc::radius, "1").unit("m").at_least(0).help("From the centre to the rim.");
        f.add("surface", &Disc::surface, "false").help("The rim alone.");
    }

    void draw_gizmo(const Scope& scope, GizmoBuilder& lines) const override {
        lines.circle({}, {0, 1, 0}, scope.eval(radius));
    }

    ShapeSample sample(const SpawnScope& spawn) const override {
        const Vec3 direction = on_circle(spawn.random(*this, 0));
        const Float share = surface ? Float(1) : sqrt(spawn.random(*this, 1));
        return {direction * (spawn.eval(radius) * share), direction};
    }
};

} // namespace

Variant<Shape> disc_shape() { return variant<Shape, Disc>(); }

} // namespace mote
