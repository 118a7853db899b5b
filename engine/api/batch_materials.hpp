#pragma once

#include "mote/batch.h"
#include "runtime/draw_list.hpp"

namespace mote {

struct Mesh;

// Returns a material with a new id for each part of a mesh, or one for any other draw.
std::vector<mote_material> describe_materials(const DrawItem& item);

mote_mesh describe_mesh(const Mesh& mesh, size_t first_index, size_t index_count);

} // namespace mote
