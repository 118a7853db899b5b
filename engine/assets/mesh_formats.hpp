#pragma once

#include "assets/mesh.hpp"

#include <functional>

namespace mote {

// The bytes of a file that a mesh names, by its path from the mesh. Throws AssetError.
using ReadDependency = std::function<std::string(const std::string& written)>;

// These throw AssetError.
Mesh decode_obj(std::string_view bytes, const ReadDependency& read_dependency);
Mesh decode_gltf(std::string_view bytes, const ReadDependency& read_dependency); // As text or as GLB.

// Decodes a mesh's own texture. `name` is for the message of the AssetError.
std::shared_ptr<const Image> decode_mesh_texture(std::string_view bytes, const std::string& name,
                                                 bool ignores_alpha = false);
// A mesh is drawn in one call, so it has one texture at most.
AssetError several_textures();

} // namespace mote
