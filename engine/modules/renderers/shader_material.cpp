#include "modules/renderers/shader_material.hpp"

#include "modules/renderers/draw_state.hpp"

namespace mote {
namespace {

using Uv = std::array<Float, 2>;

Tuple pixel_input(PixelInput first, size_t width) {
    return Tuple::of(width, [&](size_t part) -> Float {
        return ir::Recorded{ir::graph().input(
            ir::Type::real, {ir::Bank::pixel, static_cast<uint32_t>(first) + static_cast<uint32_t>(part)})};
    });
}

void define_surface_variables(Scope& scope) {
    scope.define("uv", pixel_input(PixelInput::uv, 2));
    scope.define("color", pixel_input(PixelInput::color, 4));
    scope.define("world_position", pixel_input(PixelInput::world_position, 3));
    scope.define("normal", pixel_input(PixelInput::normal, 3));
    scope.define("view", pixel_input(PixelInput::view, 3));
}

// The scrolled distance wraps at 2, the period of a mirrored texture, so it keeps its precision however long
// the effect has run.
Uv tiled_and_scrolled(const Scope& scope, Uv uv, const PairValue& tiling, const PairValue& scroll) {
    for (size_t axis = 0; axis < 2; ++axis)
        uv[axis] = uv[axis] * scope.eval(tiling)[axis] -
                   mod(scope.eval(scroll)[axis] * scope.variable("time")[0], 2);
    return uv;
}

template <class T>
void describe_tiling_and_scroll(Fields<T>& f) {
    f.add("tiling", &T::tiling, "1").help("How many times the texture repeats across the surface.");
    f.add("scroll", &T::scroll, "0")
        .unit("1/s")
        .help("Moves the texture by this many repeats in each second of `time`: to the right, and down.");
}

template <class T>
void describe_layer(Fields<T>& f, const char* default_texture) {
    f.accept_string();
    f.add("texture", &T::texture, default_texture)
        .help("The texture. It is `linear` unless it says otherwise, or is one of the effect's `textures`.");
    describe_tiling_and_scroll(f);
    f.add("offset", &T::offset, "0")
        .help("Added to the texture coordinates. A range makes each particle look different.");
}

void apply_dissolve(const DissolveLayer& dissolve, const Scope& scope, const Uv& uv,
                    std::array<Float, 4>& color) {
    const Float softness = max(scope.eval(dissolve.softness), 1e-4), edge = scope.eval(dissolve.edge);
    // The threshold starts so low that no edge shows at an amount of 0.
    const Float above =
        dissolve.sample(scope, uv)[0] - mix(-(edge + softness), 1, scope.eval(dissolve.amount));
    color[3] *= ir::saturate(above * (1 / softness));
    if (is_zero(edge))
        return;
    const std::array<Float, 4> edge_color = scope.eval(dissolve.edge_color);
    const Float glow = ir::saturate((edge + softness - above) * (1 / max(edge, 1e-4))) * edge_color[3];
    for (size_t channel = 0; channel < 3; ++channel)
        color[channel] = mix(color[channel], edge_color[channel], glow);
}

void apply_rim(const FresnelRim& rim, const Scope& scope, std::array<Float, 4>& color) {
    const Float facing = abs(dot(scope.variable("normal").vec3(), scope.variable("view").vec3()));
    const Float fresnel = pow(ir::saturate(1 - facing), scope.eval(rim.power));
    const std::array<Float, 4> rim_color = scope.eval(rim.color);
    for (size_t channel = 0; channel < 3; ++channel)
        color[channel] += rim_color[channel] * rim_color[3] * fresnel;
    color[3] *= mix(scope.eval(rim.interior), 1, fresnel);
}

} // namespace

void TextureLayer::describe(Fields<TextureLayer>& f) {
    f.title("mask",
            "Multiplies the alpha by a texture's red and alpha. A string is short for its `texture`.");
    describe_layer(f, R"("builtin:soft")");
}

void FlowLayer::describe(Fields<FlowLayer>& f) {
    f.title("flow", "Displaces the coordinates of the renderer's texture, the mask and the dissolve by a "
                    "texture's red and green. "
                    "A channel of 0.5 is no displacement. A string is short for its `texture`.");
    describe_layer(f, R"("builtin:flow")");
    f.add("strength", &FlowLayer::strength, "0.1")
        .help("The largest displacement, as a fraction of the surface.");
}

void DissolveLayer::describe(Fields<DissolveLayer>& f) {
    f.title("dissolve", "Erodes the surface, starting where a texture's red is darkest. A string is short "
                        "for its `texture`.");
    describe_layer(f, R"("builtin:clouds")");
    f.add("amount", &DissolveLayer::amount, R"("life")").help("The surface is whole at 0, and gone at 1.");
    f.add("softness", &DissolveLayer::softness, "0.02")
        .at_least(0)
        .help("The range of the texture's values over which the surface fades out.");
    f.add("edge", &DissolveLayer::edge, "0")
        .at_least(0)
        .help("The range of the texture's values next to the holes that glows.");
    f.add("edge_color", &DissolveLayer::edge_color, "[4, 1.2, 0.2]").help("The colour of the glowing edge.");
}

void FresnelRim::describe(Fields<FresnelRim>& f) {
    f.title("rim", "A Fresnel effect: brightens a surface where it is seen at a glancing angle.");
    f.add("color", &FresnelRim::color, R"("#ffffff")").help("The colour that is added at the outline.");
    f.add("power", &FresnelRim::power, "3").above(0).help("A higher power makes the rim thinner.");
    f.add("interior", &FresnelRim::interior, "1")
        .at_least(0)
        .at_most(1)
        .help("Multiplies the alpha where the surface faces the eye. 0 leaves only the rim.");
}

void PixelMaterial::describe(Fields<PixelMaterial>& f) {
    f.title("pixel", "A material that is evaluated for each pixel. Its values also see all of the particle's "
                     "variables. The keys apply in this order.");
    f.add("uv", &PixelMaterial::uv).help("Where the renderer's own texture is read. The default is `uv`.");
    f.add("flow", &PixelMaterial::flow).help("Makes the textures ripple.");
    describe_tiling_and_scroll(f);
    f.add("color", &PixelMaterial::color)
        .help("The result before lighting and blending, not multiplied by alpha. The default is `color * "
              "texel`. An alpha of 0 draws nothing and writes no depth.");
    f.add("rim", &PixelMaterial::rim).help("Adds a Fresnel rim.");
    f.add("mask", &PixelMaterial::mask).help("Hides parts of the surface.");
    f.add("dissolve", &PixelMaterial::dissolve)
        .help("Erodes the surface, by default over the particle's life.");
    f.add("distortion", &PixelMaterial::distortion)
        .unit("m")
        .help("Moves what lies behind to the right and up on the screen. With `color` or `rim`, the surface "
              "is blended over the result. "
              "Otherwise the surface is invisible, and its alpha scales the offset.");
}

void VertexMaterial::describe(Fields<VertexMaterial>& f) {
    f.title(
        "vertex",
        "A material that is evaluated for each vertex. Its values also see all of the particle's variables.");
    f.add("offset", &VertexMaterial::offset, "[0, 0, 0]")
        .unit("m")
        .help("Moves the vertex in world space. Its normal stays the same.");
}

Tuple TextureLayer::sample(const Scope& scope, const Uv& uv) const {
    const Texture& resolved = scope.resolve(texture);
    Texture data = resolved;
    if (&resolved == &texture && !texture.has("color_space"))
        data.color_space = ColorSpace::linear;
    data.location = texture.location.source ? texture.location : location;
    const Uv moved = tiled_and_scrolled(scope, uv, tiling, scroll), shift = scope.eval(offset);
    return scope.sample(data, moved[0] + shift[0], moved[1] + shift[1]);
}

PixelMaterial::Traced PixelMaterial::trace(Scope scope, bool ignores_particle_alpha) const {
    define_surface_variables(scope);
    scope.define("scene_gap", pixel_input(PixelInput::scene_gap, 1));
    const Uv surface{scope.variable("uv")[0], scope.variable("uv")[1]};
    Uv ripple;
    if (flow) {
        const Tuple map = flow->sample(scope, surface);
        ripple = {(map[0] * 2 - 1) * scope.eval(flow->strength),
                  (map[1] * 2 - 1) * scope.eval(flow->strength)};
    }
    const auto rippled = [&](const Uv& at) { return Uv{at[0] + ripple[0], at[1] + ripple[1]}; };
    const Uv own = tiled_and_scrolled(scope, rippled(uv ? scope.eval(uv) : surface), tiling, scroll);
    const Tuple texel = TextureReader::sample_own(own[0], own[1]), tint = scope.variable("color");
    scope.define("texel", texel);

    const std::array<Float, 4> plain{tint[0] * texel[0], tint[1] * texel[1], tint[2] * texel[2],
                                     ignores_particle_alpha ? texel[3] : tint[3] * texel[3]};
    std::array<Float, 4> result = color ? scope.eval(color) : plain;
    if (rim)
        apply_rim(*rim, scope, result);
    if (mask) {
        const Tuple value = mask->sample(scope, rippled(surface));
        result[3] *= value[0] * value[3];
    }
    if (dissolve)
        apply_dissolve(*dissolve, scope, rippled(surface), result);

    Uv offset = distortion ? scope.eval(distortion) : Uv{};
    if (distortion && !color && !rim) {
        offset = {offset[0] * result[3], offset[1] * result[3]};
        result = {};
    }
    return {result,
            offset,
            {own[0].ref != surface[0].ref, own[1].ref != surface[1].ref},
            result[3].ref != plain[3].ref};
}

Vec3 VertexMaterial::trace(Scope scope) const {
    define_surface_variables(scope);
    return scope.eval(offset);
}

} // namespace mote
