#include "modules/renderers/flipbook.hpp"
#include "modules/renderers/shared_fields.hpp"

#include <fmt/core.h>

namespace mote {
namespace {

enum class Facing { camera, velocity, axis, world };
std::vector<std::string> choices(Facing /*tag*/) { return {"camera", "velocity", "axis", "world"}; }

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
            .help("It lies in the plane of the screen; does so with its top toward its `velocity`; turns "
                  "toward the camera about its `axis` alone; or is fixed in the `world`.");
        f.add("stretch", &Billboard::stretch, "0")
            .unit("s")
            .at_least(0)
            .help("Facing `velocity`: it is longer by the way that it travels in this time.");
        f.add("axis", &Billboard::axis, "[0, 1, 0]").help("Facing `axis` or `world`: where its top points.");
        f.add("normal", &Billboard::normal, "[0, 0, 1]").help("Facing `world`: where its front looks.");
        f.add("pivot", &Billboard::pivot, "[0, 0]")
            .help(
                "The point that it hangs and turns on, in widths and heights from its middle: `[0, -0.5]` is "
                "the bottom edge.");
        describe_blend_and_sort(f);
        describe_alpha_test(f);
        f.add("soft", &Billboard::soft, "0")
            .unit("m")
            .at_least(0)
            .help("It fades out over this distance in front of anything solid, which hides the seam.");
        f.add("lit", &Billboard::lit, "false")
            .help("The scene's lights fall on it: as on a puff of smoke, or facing `world`, as on a card.");
        f.add("distortion", &Billboard::distortion)
            .unit("m")
            .help("Makes it clear, like hot air: what lies behind is pushed from its middle by up to this, "
                  "times its opacity.");
    }

    void check(Diagnostics& diagnostics) const {
        Renderer::check(diagnostics);
        const auto needs_facing = [&](const char* key, bool is_used, const char* wanted) {
            if (has(key) && !is_used)
                diagnostics.report(
                    Code::no_effect, location_of(key),
                    fmt::format(R"(a billboard facing "{}" has no use for "{}")", name_of(facing), key),
                    fmt::format(R"(Set "facing" to {}, or remove it.)", wanted));
        };
        needs_facing("stretch", facing == Facing::velocity, R"("velocity")");
        needs_facing("axis", facing == Facing::axis || facing == Facing::world, R"("axis" or "world")");
        needs_facing("normal", facing == Facing::world, R"("world")");

        if (soft > 0 && (blend == Blend::opaque || alpha_test))
            diagnostics.report(Code::conflicting_keys, location_of("soft"),
                               "what is drawn solid cannot fade out",
                               alpha_test ? R"(Remove "soft" or "alpha_test".)"
                                          : R"(Remove "soft", or choose another "blend".)");
        if (distortion && (blend != Blend::alpha || alpha_test || lit))
            diagnostics.report(Code::conflicting_keys, location_of("distortion"),
                               "a billboard that distorts shows only what lies behind it",
                               R"(Move "blend", "alpha_test" and "lit" to a second renderer in the list.)");
    }

    void orient(DrawBuilder& sketch) const {
        const Scope& scope = sketch.scope;
        const Vec3 top = normalize_or(scope.eval(axis), {0, 1, 0});
        if (facing == Facing::velocity) {
            sketch.style.features.push_back("FACING_VELOCITY");
            sketch.write("heading", four(sketch.velocity, scope.eval(stretch)));
            // Twice over, for the edge of a wide lens.
            sketch.reach +=
                2 * scope.eval(stretch) * length(sketch.velocity) * (0.5 + abs(scope.eval(pivot)[1]));
        } else if (facing == Facing::axis) {
            sketch.style.features.push_back("FACING_AXIS");
            sketch.write("heading", four(sketch.space(top)));
        } else if (facing == Facing::world) {
            // Where the top is asked to point along the normal, as on the ground, the right side keeps to X.
            const Vec3 front = normalize_or(scope.eval(normal), {0, 0, 1}), across = cross(top, front);
            const Vec3 fallback = normalize_or(Vec3{1, 0, 0} - front * front.x, {0, 0, -1});
            const Vec3 right = select(dot(across, across) > 1e-8, normalize(across), fallback);
            sketch.style.features.push_back("FACING_WORLD");
            sketch.write("heading", four(sketch.space(cross(front, right))));
            sketch.write("side", four(sketch.space(right)));
        }
    }

    void sketch(DrawBuilder& sketch) const override {
        Style& style = sketch.style;
        style.shader = "billboard";
        sketch.load_texture(*this);
        const std::array<Float, 2> size = sketch.size_for(*this), hinge = sketch.scope.eval(pivot);
        sketch.write("position_and_rotation", four(sketch.position, sketch.rotation));
        sketch.write("color", sketch.color_for(*this, sketch.scope));
        sketch.write("size_and_pivot", {size[0], size[1], hinge[0], hinge[1]});
        sketch.reach = size[0] * (0.5 + abs(hinge[0])) + size[1] * (0.5 + abs(hinge[1]));
        orient(sketch);
        if (flipbook)
            flipbook->sketch(sketch);
        if (distortion)
            sketch.write("distortion", {sketch.scope.eval(distortion), 0, 0, 0});

        // One texel has no outline of its own to smooth: it is the rectangle, exactly.
        if (style.texture && style.texture->width == 1 && style.texture->height == 1)
            style.features.push_back("CRISP");
        if (alpha_power != 1) {
            style.features.push_back("ALPHA_POWER");
            style.settings.push_back({"alpha_power", alpha_power});
        }
        if (soft > 0) {
            style.features.push_back("SOFT");
            style.settings.push_back({"soft_distance", soft});
        }
        if (distortion)
            style.features.push_back("DISTORTS");
        style.is_lit = lit;
        style.reads_color = static_cast<bool>(distortion);
        style.reads_depth = soft > 0 || distortion;
    }
};

} // namespace

Variant<Renderer> billboard_renderer() { return variant<Renderer, Billboard>(); }

} // namespace mote
