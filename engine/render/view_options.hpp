#pragma once

#include <array>
#include <vector>

namespace mote {

// Ways of drawing that are not the effect's own.
struct ViewOptions {
    std::vector<bool> hidden; // By emitter; those past its end are shown.
    bool blends = true;
    bool has_colors = true;
    bool shows_overdraw = false; // Each layer of particles adds heat to a pixel, however clear it is.

    bool is_depth_reversed = false;           // The greater depth is the nearer.
    std::array<float, 2> depth_map{0.5, 0.5}; // As in camera.glsl.
    bool is_transparent = false;              // No background or sky, and an alpha channel.
};

} // namespace mote
