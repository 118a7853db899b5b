#pragma once

#include <optional>

// Fixed-function state, in terms that every graphics API has.
namespace mote {

enum class BlendFactor {
    zero,
    one,
    one_minus_source_color,
    one_minus_source_alpha,
    destination_color,
    constant,
    one_minus_constant
};

// How the colours are combined. Alpha is always added.
enum class BlendOp { add, subtract_source, max };

struct BlendState {
    BlendFactor source_color, destination_color, source_alpha, destination_alpha;
    float constant = 0;
    BlendOp color_op = BlendOp::add;
    bool operator==(const BlendState&) const = default;
};

enum class DepthTest { off, less_or_equal, greater_or_equal };

// How a depth buffer relates to normalised device coordinates (NDC).
struct DepthConvention {
    bool is_reversed = false;        // Whether a greater depth is nearer.
    float offset = 0.5, scale = 0.5; // The buffer holds offset + scale * z, for a z in NDC.
    float near_z = -1;               // The z of the near plane in NDC.
};

struct RenderState {
    std::optional<BlendState> blend = {};
    DepthTest depth_test = DepthTest::off;
    bool writes_depth = true;
    bool alpha_to_coverage = false;
    bool is_front_clockwise = false;

    bool operator==(const RenderState&) const = default;
};

// What the shaders and the state depend on in a render target.
struct DrawTarget {
    int width = 0, height = 0; // Of the viewport, in pixels.
    bool is_multisampled = false;
    bool holds_srgb = false;      // The shaders must encode their output as sRGB.
    bool can_be_negative = false; // It does not clamp what is blended.
    DepthConvention depth = {};
    // Whether clip space's Y, and a fragment's, grow downward on the screen.
    bool is_clip_y_down = false, is_pixel_y_down = false;
};

} // namespace mote
