#pragma once

#include "modules/renderers/shader_material.hpp"

namespace mote {

struct DrawBuilder; // renderers/draw_builder.hpp

enum class Blend { alpha, additive, premultiplied, multiply, opaque, screen, subtract };
inline std::vector<std::string> choices(Blend /*tag*/) {
    return {"alpha", "additive", "premultiplied", "multiply", "opaque", "screen", "subtract"};
}

enum class Cull { none, back, front };
inline std::vector<std::string> choices(Cull /*tag*/) { return {"none", "back", "front"}; }

enum class SortBy { depth, age, reverse_age };
inline std::vector<std::string> choices(SortBy /*tag*/) { return {"depth", "age", "reverse_age"}; }

// The other blend modes, and the depth test, give the same picture in any order.
inline bool depends_on_order(Blend blend) { return blend == Blend::alpha || blend == Blend::premultiplied; }

struct Renderer : Object {
    static constexpr const char* family = "renderer";
    static constexpr const char* default_type = "billboard";
    static const std::vector<Variant<Renderer>>& variants();

    // Each type of renderer declares those of these fields that it supports.
    Texture texture;
    std::optional<PixelMaterial> pixel;
    std::optional<VertexMaterial> vertex;
    bool depth_test = true;
    Cull cull = Cull::none;
    Blend blend = Blend::alpha;
    std::optional<double> alpha_test;
    std::optional<bool> sort;
    SortBy sort_by = SortBy::depth;
    int order = 0;
    NumberValue scale;
    ColorValue color;

    virtual ~Renderer() = default;
    // Describes the draw, and traces the vertex attributes of one particle.
    virtual void build(DrawBuilder& draw) const = 0;
    // Returns the seconds for which it still draws a particle after its death.
    virtual double linger_seconds() const { return 0; }
    virtual bool is_strip() const { return false; } // Whether its materials can use `along`.

    void check(Diagnostics& diagnostics) const;
};

} // namespace mote
