#pragma once

#include "format/codecs.hpp"

namespace mote {

enum class Blend { alpha, additive, premultiplied, multiply, opaque };
inline std::vector<std::string> choices(Blend /*tag*/) {
    return {"alpha", "additive", "premultiplied", "multiply", "opaque"};
}

struct Renderer : Object {
    static constexpr const char* family = "renderer";
    static constexpr const char* default_type = "billboard";
    static const std::vector<Variant<Renderer>>& variants();

    std::string texture;
    Blend blend = Blend::alpha;
    std::optional<bool> sort;

    virtual ~Renderer() = default;

    // Sums, products and the depth test come out the same in any order.
    bool is_sorted() const { return sort.value_or(blend == Blend::alpha || blend == Blend::premultiplied); }
};

} // namespace mote
