#pragma once

#include "assets/image.hpp"
#include "modules/renderer.hpp"

namespace mote {

// The outputs of a `look` kernel: a particle ready to draw. One that is not alive has no size.
struct Instance {
    std::array<float, 3> position;
    float rotation; // Radians.
    std::array<float, 4> color;
    std::array<float, 2> size;
    std::array<float, 2> padding;
};

// A renderer with its assets loaded.
struct Appearance {
    Module<Renderer> renderer;
    std::shared_ptr<const Image> texture;
};

} // namespace mote
