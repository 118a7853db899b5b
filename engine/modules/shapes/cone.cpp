#include "modules/shape.hpp"

namespace mote {
namespace {

struct Cone : Shape {
    NumberValue radius, height;
    bool surface = false;

    static void describe(Fields<Cone>& f) {
        f.title("cone", "A cone with its tip at the origin that opens along +Y, evenly filled.");
        f.add("radius", &Cone::radius, "1").unit("m").at_least(0).help("Of the open end.");
        f.add("height", &Cone::height, "1").unit("m").help("From the tip to the open end.");
        f.add("surface", &Cone::surface, "false").help("The slanted side alone.");
    }

    void draw_gizmo(const Scope& scope, GizmoBuilder& lines) const override {
        const Vec3 open_end{0, scope.eval(height), 0};
        lines.circle(open_end, {0, 1, 0}, scope.eval(radius));
        for (const double turn : {0.0, 0.25, 0.5, 0.75})
            lines.line({}, open_end + on_circle(turn) * scope.eval(radius));
    }

    ShapeSample sample(const SpawnScope& spawn) const override {
        const Float along = pow(spawn.random(*this, 0), surface ? 1.0 / 2 : 1.0 / 3);
        const Float across = surface ? Float(1) : sqrt(spawn.random(*this, 1));
        const Vec3 at_open_end = on_circle(spawn.random(*this, 2)) * (spawn.eval(radius) * across) +
                                 Vec3{0, spawn.eval(height), 0};
        return {at_open_end * along, at_open_end};
    }
};

} // namespace

Variant<Shape> cone_shape() { return variant<Shape, Cone>(); }

} // namespace mote
