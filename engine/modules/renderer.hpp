#pragma once

#include "format/codecs.hpp"

namespace mote {

struct DrawBuilder; // renderers/sketch.hpp

enum class Blend { alpha, additive, premultiplied, multiply, opaque, screen };
inline std::vector<std::string> choices(Blend /*tag*/) {
    return {"alpha", "additive", "premultiplied", "multiply", "opaque", "screen"};
}

enum class SortBy { depth, age, reverse_age };
inline std::vector<std::string> choices(SortBy /*tag*/) { return {"depth", "age", "reverse_age"}; }

struct Renderer : Object {
    static constexpr const char* family = "renderer";
    static constexpr const char* default_type = "billboard";
    static const std::vector<Variant<Renderer>>& variants();

    // Each type offers those of these that it can honour.
    std::string texture;
    Blend blend = Blend::alpha;
    std::optional<double> alpha_test;
    std::optional<bool> sort;
    SortBy sort_by = SortBy::depth;
    int order = 0;
    NumberValue scale;
    ColorValue color;

    virtual ~Renderer() = default;
    // Traces a particle's record, and says how the records are drawn.
    virtual void sketch(DrawBuilder& sketch) const = 0;

    // Sums, products and the depth test come out the same in any order.
    bool covers_in_order() const { return blend == Blend::alpha || blend == Blend::premultiplied; }
    void check(Diagnostics& diagnostics) const;
};

} // namespace mote
