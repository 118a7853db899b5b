#pragma once

#include "draw/render_state.hpp"

#include <cstdint>
#include <optional>

// The plain values that describe how and where a draw happens.
namespace mote::gl {

class Program; // program.hpp

// The number of slots of each kind that a shader may name with `binding = N`.
inline constexpr uint32_t uniform_slots = 11, texture_slots = 15, storage_slots = 8;

// A program and the fixed-function state that it draws with.
struct Pipeline {
    const Program& program;
    std::optional<BlendState> blend = {};
    DepthTest depth_test = DepthTest::off;
    bool writes_depth = true;
    bool alpha_to_coverage = false;
    bool is_front_clockwise = false;
};

enum class Filter { nearest, linear, linear_mipmapped };
enum class Wrap { clamp, repeat, mirror };

struct Sampler {
    Filter filter = Filter::nearest;
    Wrap wrap_u = Wrap::clamp, wrap_v = Wrap::clamp;
    auto operator<=>(const Sampler&) const = default; // NOLINT(modernize-use-nullptr)
};

// In pixels, from the bottom left.
struct Viewport {
    int x = 0, y = 0, width = 0, height = 0;
    bool operator==(const Viewport&) const = default;
};

// The destination of a pass. It does not own the framebuffer object.
struct Framebuffer {
    static Framebuffer window(int width, int height) { return {.viewport = {0, 0, width, height}}; }

    uint32_t name = 0;
    uint64_t id = 0; // Unlike a name, an id is never reused. It is 0 for a window's or a host's framebuffer.
    Viewport viewport;
    bool is_multisampled = false;
    // Only a host's framebuffer has these three.
    bool has_scissor_test = false, has_stencil_test = false;
    bool converts_to_srgb = false; // Whether the hardware encodes what is written.
};

} // namespace mote::gl
