#pragma once

#include "compiler/look.hpp"
#include "modules/renderers/sketch.hpp"

namespace mote {

// Makes a particle remember where it was drawn in the last `seconds`, in attributes whose names start with
// `name`, and returns that path as of the frame. The first waypoint is the particle itself.
std::vector<Waypoint> trace_path(const EmitterContext& context, const Life& life, const Look& look,
                                 Layout& layout, const std::string& name, double seconds, int segments);

} // namespace mote
