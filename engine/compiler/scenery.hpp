#pragma once

#include "assets/library.hpp"
#include "effect/scene.hpp"

namespace mote {

// A scene with its assets loaded.
struct Scenery {
    Scene scene;
};

std::shared_ptr<const Scenery> load_scenery(const Scene& scene, AssetLibrary& assets);

} // namespace mote
