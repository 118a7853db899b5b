#pragma once

#include "ir/kernel.hpp"
#include "modules/renderer.hpp"
#include "modules/renderers/style.hpp"

namespace mote {

// A renderer with its assets loaded.
struct Appearance {
    Module<Renderer> renderer;
    Style style;
    // Uniform throughout. The point of the world by whose depth it is ordered among the blended renderers.
    ir::Kernel anchor;
};

} // namespace mote
