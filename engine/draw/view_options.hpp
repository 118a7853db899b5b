#pragma once

#include <vector>

namespace mote {

// Drawing options that come from the viewer or an export, not from the effect.
struct ViewOptions {
    std::vector<bool> hidden; // Indexed by emitter. Emitters past its end are shown.
    bool blends = true;
    bool has_colors = true;
    bool shows_overdraw = false; // Shows how many particles cover each pixel, whatever their alpha.
    bool is_transparent = false; // Omits the background and the sky, and keeps an alpha channel.
};

} // namespace mote
