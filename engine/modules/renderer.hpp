#pragma once

#include "format/codecs.hpp"

namespace mote {

struct DrawBuilder; // renderers/draw_builder.hpp

enum class Blend { alpha, additive, premultiplied, multiply, opaque, screen };
inline std::vector<std::string> choices(Blend /*tag*/) {
    return {"alpha", "additive", "premultiplied", "multiply", "opaque", "screen"};
}

enum class SortBy { depth, age, reverse_age };
inline std::vector<std::string> choices(SortBy /*tag*/) { return {"depth", "age", "reverse_age"}; }

// The other blend modes, and the depth test, give the same picture in any order.
inline bool depends_on_order(Blend blend) { return blend == Blend::alpha || blend == Blend::premultiplied; }

struct Renderer : Object {
    static constexpr const char* family = "renderer";
    static constexpr const char* default_type = "billboard";
    static const std::vector<Variant<Renderer>>& variants();

    // Each type of renderer declares those of these fields that it supports.
    std::string texture;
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

    void check(Diagnostics& diagnostics) const;
};

} // namespace mote
