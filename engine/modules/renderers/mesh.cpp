#include "modules/renderers/solid.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

namespace mote {
namespace {

enum class MeshFacing { world, velocity };
std::vector<std::string> choices(MeshFacing /*tag*/) { return {"world", "velocity"}; }

struct MeshRenderer : SolidRenderer {
    std::string file;
    MeshFacing facing = MeshFacing::world;
    VectorValue orientation, axis;
    bool fit = true;

    static void describe(Fields<MeshRenderer>& f) {
        f.title(
            "mesh",
            "A model. By default it is centred on the particle, and scaled so that its longest side is the "
            "particle's size. The height scales its Y, and the width its X and Z.");
        f.add("file", &MeshRenderer::file)
            .required()
            .help("An OBJ, glTF or GLB file, or a built-in mesh such as `builtin:box` or `builtin:rock`.");
        f.add("fit", &MeshRenderer::fit, "true")
            .help("With `false`, the model keeps its own origin and units, which the particle's size "
                  "multiplies.");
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
        describe_vertex(f);
        describe_blend_and_sort(f);
        describe_alpha_test(f);
    }

    Rotation rotation_of(const DrawBuilder& draw) const {
        const Scope& scope = draw.scope;
        const Vec3 up{0, 1, 0};
        const Vec3 spin_axis = axis ? normalize_or(scope.eval(axis), up)
                               : facing == MeshFacing::velocity
                                   ? up
                                   : sample_cone(ir::pi, scope.random(*this, 0), scope.random(*this, 1));
        return (facing == MeshFacing::velocity ? draw.axes_along_velocity() : draw.axes())
            .compose(Rotation::about(spin_axis, draw.rotation))
            .compose(Rotation::from_degrees(scope.eval(orientation)));
    }

    void build(DrawBuilder& draw) const override {
        DrawState& state = draw.state;
        state.name = "mesh";
        state.primitive = Primitive::mesh;
        if (!has_errors || !file.empty())
            state.mesh = draw.assets.mesh(file, location_of("file"));
        double longest = ir::min_divisor, farthest_squared = 0;
        Vec3 centre;
        for (size_t i = 0; state.mesh && i < 3; ++i) {
            const double low = state.mesh->low[i], high = state.mesh->high[i];
            longest = std::max(longest, high - low);
            farthest_squared += std::max(low * low, high * high);
            centre[i] = fit ? (low + high) / 2 : 0;
        }

        const Rotation axes = rotation_of(draw);
        const std::array<Float, 2> size = draw.size_for(*this);
        const double per_unit = fit ? 1 / longest : 1;
        const Float scale_xz = size[0] * per_unit, scale_y = size[1] * per_unit;
        draw.reach = max(size[0], size[1]) * largest_stretch(axes) *
                     (fit ? std::numbers::sqrt3 / 2 : std::sqrt(farthest_squared));
        draw.add<VertexAttribute::position>(draw.position - axes(centre * Vec3{scale_xz, scale_y, scale_xz}));
        add_material_and_color(draw);

        // Without `forward`, the Z axis is right x up. A reflection is therefore stored as a reversed `up`
        // with a negative height.
        const Float handedness = draw.handedness = handedness_of(axes.is_orthonormal ? draw.space : axes);
        const auto length_of = [&](Vec3 v) { return axes.is_orthonormal ? Float(1) : max(length(v), 1e-6); };
        draw.add<VertexAttribute::right>(axes.x / length_of(axes.x));
        draw.add<VertexAttribute::up>(axes.y / length_of(axes.y) * handedness);
        draw.add<VertexAttribute::size>(scale_xz * length_of(axes.x),
                                        scale_y * length_of(axes.y) * handedness);
        if (!axes.is_orthonormal)
            draw.add<VertexAttribute::forward>(axes.z * scale_xz);
    }
};

} // namespace

Variant<Renderer> mesh_renderer() { return variant<Renderer, MeshRenderer>(); }

} // namespace mote
