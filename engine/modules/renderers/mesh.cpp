#include "modules/renderers/solid.hpp"

#include <algorithm>
#include <numbers>

namespace mote {
namespace {

enum class Aim { world, velocity };
std::vector<std::string> choices(Aim /*tag*/) { return {"world", "velocity"}; }

// By Rodrigues' formula.
Rotation turn_about(Vec3 unit, Float angle) {
    const Float c = cos(angle), s = sin(angle);
    const auto turned = [&](Vec3 v) { return v * c + cross(unit, v) * s + unit * (dot(unit, v) * (1 - c)); };
    return {turned({1, 0, 0}), turned({0, 1, 0}), turned({0, 0, 1})};
}

struct Model : Solid {
    std::string file;
    Aim facing = Aim::world;
    VectorValue orientation, axis;

    static void describe(Fields<Model>& f) {
        f.title("mesh", "A lit model, centred on the particle and scaled so that its longest side is the "
                        "particle's size. The height scales its Y, and the width its X and Z.");
        f.add("file", &Model::file)
            .required()
            .help("An OBJ, glTF or GLB file, or a built-in mesh such as `builtin:box` or `builtin:rock`.");
        f.add("facing", &Model::facing, R"("world")")
            .help("With `velocity`, its Y points the way that it moves.");
        f.add("orientation", &Model::orientation, "[0, 0, 0]")
            .unit("°")
            .help("Turns the model first: about Z, then X, then Y.");
        f.add("axis", &Model::axis)
            .help("What the particle's `rotation` and `spin` turn it about. Left out, each has its own at "
                  "random, or facing `velocity`, it is Y.");
        describe_material(f);
        describe_scale_and_color(f);
        describe_blend_and_sort(f);
        describe_alpha_test(f);
    }

    Rotation attitude(const DrawBuilder& sketch) const {
        const Scope& scope = sketch.scope;
        const Vec3 up{0, 1, 0};
        const Vec3 spin_axis = axis ? normalize_or(scope.eval(axis), up)
                               : facing == Aim::velocity
                                   ? up
                                   : sample_cone(ir::pi, scope.random(*this, 0), scope.random(*this, 1));
        const Rotation aimed =
            facing == Aim::velocity ? Rotation::from_y_to(normalize_or(sketch.velocity, up)) : sketch.space;
        return aimed.compose(turn_about(spin_axis, sketch.rotation))
            .compose(Rotation::from_degrees(scope.eval(orientation)));
    }

    void sketch(DrawBuilder& sketch) const override {
        Style& style = sketch.style;
        style.shader = "mesh";
        if (!has_errors || !file.empty())
            style.mesh = sketch.assets.mesh(file, location_of("file"));
        double longest = ir::min_divisor;
        Vec3 middle;
        for (size_t i = 0; style.mesh && i < 3; ++i) {
            const double low = style.mesh->low[i], high = style.mesh->high[i];
            longest = std::max(longest, high - low);
            middle[i] = (low + high) / 2;
        }

        const Rotation turned = attitude(sketch);
        const std::array<Float, 2> size = sketch.size_for(*this);
        const Float wide = size[0] * (1 / longest), high = size[1] * (1 / longest);
        sketch.reach = max(size[0], size[1]) * (std::numbers::sqrt3 / 2);
        sketch.write("origin", four(sketch.position - turned(middle * Vec3{wide, high, wide})));
        sketch.write("color", coat(sketch));
        sketch.write("x_axis", four(turned.x, wide));
        sketch.write("y_axis", four(turned.y, high));
    }
};

} // namespace

Variant<Renderer> mesh_renderer() { return variant<Renderer, Model>(); }

} // namespace mote
