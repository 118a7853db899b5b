#include "modules/shape.hpp"

namespace mote {
namespace {

struct Box : Shape {
    VectorValue size;
    bool surface = false;

    static void describe(Fields<Box>& f) {
        f.title("box", "Spawns particles uniformly in a box centred on the origin.");
        f.add("size", &Box::size, "[1, 1, 1]")
            .unit("m")
            .at_least(0)
            .help("The box's full size along each axis.");
        f.add("surface", &Box::surface, "false").help("Spawns only on the six faces, uniformly by area.");
    }

    void draw_gizmo(const Scope& scope, GizmoBuilder& lines) const override { lines.box(scope.eval(size)); }

    ShapeSample sample(const SpawnScope& spawn) const override {
        const Vec3 sides = spawn.eval(size);
        Vec3 point{spawn.random(*this, 0) - 0.5, spawn.random(*this, 1) - 0.5, spawn.random(*this, 2) - 0.5};
        if (surface) {
            const Vec3 areas{sides.y * sides.z, sides.z * sides.x, sides.x * sides.y};
            const Float pick = spawn.random(*this, 3) * (areas.x + areas.y + areas.z);
            const Flag on_x = pick < areas.x, on_z = pick >= areas.x + areas.y;
            const std::array<Flag, 3> on_face{on_x, !on_x && !on_z, on_z};
            for (size_t axis = 0; axis < 3; ++axis)
                point[axis] =
                    select(on_face[axis], select(point[axis] < 0, Float(-0.5), Float(0.5)), point[axis]);
        }
        return {point * sides};
    }
};

} // namespace

Variant<Shape> box_shape() { return variant<Shape, Box>(); }

} // namespace mote
