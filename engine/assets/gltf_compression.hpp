#pragma once

#include "assets/gltf_accessor.hpp"

// glTF's two geometry compression extensions. Each needs a library that is optional at build time. The
// decoders count their output toward the document's limit before they decompress anything.
namespace mote::gltf {

inline constexpr const char* draco_extension = "KHR_draco_mesh_compression";
inline constexpr const char* meshopt_extension = "EXT_meshopt_compression";

// Returns whether this build can decode one of the two extensions.
bool has_decoder(std::string_view extension);
// Throws, naming the library that is missing, unless this build can decode the extension.
void require_decoder(std::string_view extension);

// Decompresses a buffer view. `settings` is the view's extension object.
std::string decode_meshopt(Document& document, const Property& settings, std::string_view compressed);

struct DracoMesh {
    Accessor indices;                      // A triangle list.
    std::map<size_t, Accessor> attributes; // By Draco's unique id. Only glTF says which are normalised.
};

// Decompresses the Draco mesh in a buffer view.
DracoMesh decode_draco(Document& document, const Property& view);

} // namespace mote::gltf
