#pragma once

#include "compiler/loading/loaded_scene.hpp"
#include "draw/texture_layers.hpp"

namespace mote {

// Returns the scene's sky as a cube map, or its background colour if it has no sky. The texels are computed
// when they are first read.
TextureLayers make_sky_map(const LoadedScene& loaded_scene);
TextureLayers flat_sky_map(const Color& color);
bool have_same_sky(const LoadedScene& a, const LoadedScene& b);

} // namespace mote
