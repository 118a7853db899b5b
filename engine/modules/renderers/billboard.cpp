#include "modules/renderers/flipbook.hpp"
#include "modules/renderers/shared_fields.hpp"

#include <fmt/core.h>

namespace mote {
namespace {

struct Billboard : Renderer {
    Facing facing = Facing::camera;
    NumberValue stretch, distortion;
    VectorValue axis, normal;
    PairValue pivot;
    std::optional<Flipbook> flipbook;
    double soft = 0, alpha_power = 1;
    bool lit = false;

    static void describe(Fields<Billboard>& f) {
        f.title("billboard", "A textured rectangle.");
        describe_texture(f, R"("builtin:soft")");
        f.add("flipbook", &Billboard::flipbook).help("Animates the texture.");
        f.add("alpha_power", &Billboard::alpha_power, "1")
            .at_least(1)
            .help("Raises the texture's alpha to this power, which tightens a soft sprite.");
        describe_scale_and_color(f);
        f.add("facing", &Billboard::facing, R"("camera")")
            .help("How the sprite is oriented. `camera` lies in the plane of the screen. `velocity` does "
                  "too, with "
                  "its top in the direction of motion. `axis` rotates about `axis` to face the camera. "
                  "`world` is fixed.");
        f.add("stretch", &Billboard::stretch, "0")
            .unit("s")
            .at_least(0)
            .help("Lengthens a sprite that faces `velocity` by speed × `stretch`.");
        f.add("axis", &Billboard::axis, "[0, 1, 0]")
            .help("The direction of the top of a sprite that faces `axis` or `world`.");
        f.add("normal", &Billboard::normal, "[0, 0, 1]")
            .help("The direction of the front of a sprite that faces `world`.");
        f.add("pivot", &Billboard::pivot, "[0, 0]")
            .help("The point at the particle's position, about which the sprite rotates, in widths and "
                  "heights from its centre. `[0, -0.5]` is "
                  "the bottom edge.");
        describe_blend_and_sort(f);
        describe_alpha_test(f);
        f.add("soft", &Billboard::soft, "0")
            .unit("m")
            .at_least(0)
            .help("Fades the sprite out over this distance in front of solid surfaces, which hides the "
                  "intersection.");
        f.add("lit", &Billboard::lit, "false")
            .help("Lights the sprite with the scene's lights: like a puff of smoke, or like a flat card if "
                  "it faces `world`.");
        f.add("distortion", &Billboard::distortion)
            .unit("m")
            .help("Makes the sprite a heat haze. The background is displaced outward by up to this distance, "
                  "multiplied by the sprite's opacity.");
    }

    void check(Diagnostics& diagnostics) const {
        Renderer::check(diagnostics);
        const auto needs_facing = [&](const char* key, bool is_used, const char* wanted) {
            if (has(key) && !is_used)
                diagnostics.report(
                    Code::no_effect, location_of(key),
                    fmt::format(R"("{}" has no effect on a billboard that faces "{}")", key, name_of(facing)),
                    fmt::format(R"(Set "facing" to {}, or remove it.)", wanted));
        };
        needs_facing("stretch", facing == Facing::velocity, R"("velocity")");
        needs_facing("axis", facing == Facing::axis || facing == Facing::world, R"("axis" or "world")");
        needs_facing("normal", facing == Facing::world, R"("world")");

        if (soft > 0 && (blend == Blend::opaque || alpha_test))
            diagnostics.report(Code::conflicting_keys, location_of("soft"),
                               "a billboard that is drawn solid cannot be soft",
                               alpha_test ? R"(Remove "soft" or "alpha_test".)"
                                          : R"(Remove "soft", or choose another "blend".)");
        if (distortion && pixel && pixel->distortion)
            diagnostics.report(Code::conflicting_keys, location_of("distortion"),
                               R"("pixel" has a "distortion" already)", "Keep one of the two.");
        if (distortion && (blend != Blend::alpha || alpha_test || lit))
            diagnostics.report(Code::conflicting_keys, location_of("distortion"),
                               "a billboard that distorts shows only the background",
                               R"(Move "blend", "alpha_test" and "lit" to a second renderer in the list.)");
    }

    // Returns the right side and the top of a billboard that faces `world`, before its pose.
    std::array<Vec3, 2> world_plane(const Scope& scope) const {
        // If `axis` is parallel to `normal`, as for a decal on the ground, the right side follows X.
        const Vec3 front = normalize_or(scope.eval(normal), {0, 0, 1});
        const Vec3 across = cross(normalize_or(scope.eval(axis), {0, 1, 0}), front);
        const Vec3 fallback = normalize_or(Vec3{1, 0, 0} - front * front.x, {0, 0, -1});
        const Vec3 right = select(dot(across, across) > 1e-8, normalize(across), fallback);
        return {right, cross(front, right)};
    }

    // Adds the attributes that orient the quad, and returns its size.
    std::array<Float, 2> add_orientation(DrawBuilder& draw) const {
        const Scope& scope = draw.scope;
        if (facing != Facing::world) {
            draw.add<VertexAttribute::rotation>(draw.rotation);
            if (facing == Facing::velocity) {
                draw.add<VertexAttribute::up>(draw.velocity);
                draw.add<VertexAttribute::stretch>(scope.eval(stretch));
                // The factor of 2 allows for perspective at the edge of a wide field of view.
                draw.reach +=
                    2 * scope.eval(stretch) * length(draw.velocity) * (0.5 + abs(scope.eval(pivot)[1]));
            } else if (facing == Facing::axis) {
                const Vec3 top = draw.axes()(normalize_or(scope.eval(axis), {0, 1, 0}));
                draw.add<VertexAttribute::up>(draw.axes().is_orthonormal ? top
                                                                         : normalize_or(top, {0, 1, 0}));
            }
            return draw.posed_size_for(*this);
        }
        const Rotation axes = draw.axes();
        const auto [right, up] = world_plane(scope);
        const std::array<Float, 2> size = draw.size_for(*this);
        draw.handedness = handedness_of(axes);
        if (axes.is_orthonormal) {
            draw.add<VertexAttribute::rotation>(draw.rotation);
            draw.add<VertexAttribute::up>(axes(up));
            draw.add<VertexAttribute::right>(axes(right));
            return size;
        }
        // A scale comes after the rotation, and may shear the quad.
        const Float c = cos(draw.rotation), s = sin(draw.rotation);
        const Vec3 width = axes(right * c + up * s), height = axes(up * c - right * s);
        draw.add<VertexAttribute::rotation>(0.0);
        draw.add<VertexAttribute::up>(normalize(height));
        draw.add<VertexAttribute::right>(normalize(width));
        return {size[0] * length(width), size[1] * length(height)};
    }

    void build(DrawBuilder& draw) const override {
        DrawTexture& sprite = draw.add_texture(*this);
        draw.add<VertexAttribute::position>(draw.position);
        const std::array<Float, 2> size = add_orientation(draw), origin = draw.scope.eval(pivot);
        draw.add<VertexAttribute::color>(draw.color_for(*this, draw.scope));
        draw.add<VertexAttribute::size>(size);
        draw.add<VertexAttribute::pivot>(origin);
        draw.reach += size[0] * (0.5 + abs(origin[0])) + size[1] * (0.5 + abs(origin[1]));
        if (flipbook)
            flipbook->build(draw, sprite);
        if (distortion)
            draw.add<VertexAttribute::distortion>(draw.scope.eval(distortion));

        DrawState& state = draw.state;
        state.name = "billboard";
        state.primitive = Primitive::billboard;
        state.facing = facing;
        state.soft_distance = soft;
        state.alpha_power = alpha_power;
        state.is_lit = lit;
        state.reads_color = static_cast<bool>(distortion);
        state.reads_depth = soft > 0 || distortion;
        // A texture of one texel is a plain rectangle, which gets hard edges.
        state.options = {
            {"HARD_EDGES", sprite.image && sprite.image->width == 1 && sprite.image->height == 1},
            {"BLEND_FRAMES", flipbook && flipbook->blend}};
    }
};

} // namespace

Variant<Renderer> billboard_renderer() { return variant<Renderer, Billboard>(); }

} // namespace mote
