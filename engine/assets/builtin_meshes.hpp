#pragma once

#include "assets/mesh.hpp"

namespace mote {

// Returns the names of the built-in meshes, each with its `builtin:` prefix.
std::vector<std::string> builtin_mesh_names();
// Returns a built-in mesh, or null for an unknown name. Each mesh is a metre across and centred on the
// origin, with its axis along Y. It is generated at first use. Thread-safe.
std::shared_ptr<const Mesh> builtin_mesh(std::string_view name);

} // namespace mote
