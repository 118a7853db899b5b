#pragma once

#include "modules/scope.hpp"

// A renderer's `pixel` and `vertex`. They are traced like any other field, with PixelInputs as further
// variables.
namespace mote {

// A texture that a short form of `pixel` reads.
struct TextureLayer : Object {
    Texture texture;
    PairValue tiling, offset, scroll;

    static void describe(Fields<TextureLayer>& f);
    Tuple sample(const Scope& scope, const std::array<Float, 2>& uv) const;
};

struct FlowLayer : TextureLayer {
    NumberValue strength;

    static void describe(Fields<FlowLayer>& f);
};

struct DissolveLayer : TextureLayer {
    NumberValue amount, softness, edge;
    ColorValue edge_color;

    static void describe(Fields<DissolveLayer>& f);
};

struct FresnelRim : Object {
    ColorValue color;
    NumberValue power, interior;

    static void describe(Fields<FresnelRim>& f);
};

struct PixelMaterial : Object {
    PairValue uv, tiling, scroll, distortion;
    ColorValue color;
    std::optional<FlowLayer> flow;
    std::optional<TextureLayer> mask;
    std::optional<DissolveLayer> dissolve;
    std::optional<FresnelRim> rim;

    static void describe(Fields<PixelMaterial>& f);

    struct Traced {
        std::array<Float, 4> color;
        std::array<Float, 2> distortion;
        std::array<bool, 2>
            moves_texture;  // Whether each coordinate of the renderer's texture differs from `uv`.
        bool changes_alpha; // Whether the alpha differs from what it is without a material.
    };
    // `scope` is that of a particle. With `ignores_particle_alpha`, the default alpha is the texture's alone.
    Traced trace(Scope scope, bool ignores_particle_alpha) const;
};

struct VertexMaterial : Object {
    VectorValue offset;

    static void describe(Fields<VertexMaterial>& f);
    Vec3 trace(Scope scope) const;
};

} // namespace mote
