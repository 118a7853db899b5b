#pragma once

#include "import/translation.hpp"

namespace mote::importing {

// Plays the emitter, and returns a scene that shows it. If it does not compile, `root` is told why.
Draft scene_for(const Translation& translation, const Field& root);

} // namespace mote::importing
