#include "modules/renderers/solid.hpp"

#include <algorithm>
#include <numbers>

namespace mote {
namespace {

enum class MeshFacing { world, velocity };
std::vector<std::string> choices(MeshFacing /*tag*/) { return {"world", "velocity"}; }

// Rodrigues' rotation formula, for a unit axis and an angle in radians.
Rotation rotation_about(Vec3 unit, Float angle) {
    const Float c = cos(angle), s = sin(angle);
    const auto rotated = [&](Vec3 v) { return v * c + cross(unit, v) * s + unit * (dot(unit, v) * (1 - c)); };
    return {rotated({1, 0, 0}), rotated({0, 1, 0}), rotated({0, 0, 1})};
}

struct MeshRenderer : SolidRenderer {
    std::string file;
    MeshFacing facing = MeshFacing::world;
    VectorValue orientation, axis;

    static void describe(Fields<MeshRenderer>& f) {
        f.title("mesh", "A lit model, centred on the particle and scaled so that its longest side is the "
                        "particle's size. The height scales its Y, and the width its X and Z.");
        f.add("file", &MeshRenderer::file)
            .required()
            .help("An OBJ, glTF or GLB file, or a built-in mesh such as `builtin:box` or `builtin:rock`.");
        f.add("facing", &MeshRenderer::facing, R"("world")")
            .help("With `velocity`, the model's Y axis points in the direction of motion.");
        f.add("orientation", &MeshRenderer::orientation, "[0, 0, 0]")
            .unit("°")
            .help("Rotates the model before anything else does: about Z, then X, then Y.");
        f.add("axis", &MeshRenderer::axis)
            .help("The axis about which the particle's `rotation` and `spin` rotate the model. By default it "
                  "is "
                  "random for each particle, or Y if the model faces `velocity`.");
        describe_material(f);
        describe_scale_and_color(f);
        describe_blend_and_sort(f);
        describe_alpha_test(f);
    }

    Rotation rotation_of(const DrawBuilder& draw, Float handedness) const {
        const Scope& scope = draw.scope;
        const Vec3 up{0, 1, 0};
        const Vec3 spin_axis = axis ? normalize_or(scope.eval(axis), up)
                               : facing == MeshFacing::velocity
                                   ? up
                                   : sample_cone(ir::pi, scope.random(*this, 0), scope.random(*this, 1));
        const Rotation facing_rotation = facing == MeshFacing::velocity
                                             ? Rotation::from_y_to(normalize_or(draw.velocity, up))
                                                   .compose({{handedness, 0, 0}, up, {0, 0, 1}})
                                             : draw.space;
        return facing_rotation.compose(rotation_about(spin_axis, draw.rotation))
            .compose(Rotation::from_degrees(scope.eval(orientation)));
    }

    void build(DrawBuilder& draw) const override {
        DrawState& state = draw.state;
        state.name = "mesh";
        state.primitive = Primitive::mesh;
        if (!has_errors || !file.empty())
            state.mesh = draw.assets.mesh(file, location_of("file"));
        double longest = ir::min_divisor;
        Vec3 centre;
        for (size_t i = 0; state.mesh && i < 3; ++i) {
            const double low = state.mesh->low[i], high = state.mesh->high[i];
            longest = std::max(longest, high - low);
            centre[i] = (low + high) / 2;
        }

        // A mirrored instance has left-handed axes. The Z axis is drawn as right x up, so the reflection is
        // stored as a reversed `up` with a negative height.
        const Float handedness =
            select(dot(cross(draw.space.x, draw.space.y), draw.space.z) < 0, Float(-1), Float(1));
        const Rotation rotated = rotation_of(draw, handedness);
        const std::array<Float, 2> size = draw.size_for(*this);
        const Float scale_xz = size[0] * (1 / longest), scale_y = size[1] * (1 / longest);
        draw.reach = max(size[0], size[1]) * (std::numbers::sqrt3 / 2);
        draw.add<VertexAttribute::position>(draw.position -
                                            rotated(centre * Vec3{scale_xz, scale_y, scale_xz}));
        add_material_and_color(draw);
        draw.add<VertexAttribute::right>(rotated.x);
        draw.add<VertexAttribute::up>(rotated.y * handedness);
        draw.add<VertexAttribute::size>(scale_xz, scale_y * handedness);
    }
};

} // namespace

Variant<Renderer> mesh_renderer() { return variant<Renderer, MeshRenderer>(); }

} // namespace mote
