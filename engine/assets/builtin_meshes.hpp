#pragma once

#include "assets/mesh.hpp"

namespace mote {

// With the `builtin:` prefix.
std::vector<std::string> builtin_mesh_names();
// Null for an unknown name. Each is a metre across and centred on the origin, with its axis along Y.
std::shared_ptr<const Mesh> builtin_mesh(std::string_view name);

} // namespace mote
