#pragma once

#include <glm/vec2.hpp>
#include <glm/vec3.hpp>

#include <map>
#include <string>

namespace mote::wavefront {

// The diffuse colour and texture of a material in an MTL file.
struct MtlMaterial {
    glm::vec3 color{1};
    std::string texture; // The path as written, or empty.
    bool clamps = false;
    glm::vec2 uv_scale{1}, uv_offset{0};
};

// Returns a library's materials by name. `path` names the file in errors. Throws AssetError.
std::map<std::string, MtlMaterial> parse_mtl(const std::string& text, const std::string& path);

} // namespace mote::wavefront
