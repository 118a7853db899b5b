#include "assets/mesh.hpp"

#include "assets/mesh_formats.hpp"
#include "format/limits.hpp"
#include "format/text.hpp"

#include <fmt/core.h>
#include <glm/geometric.hpp>
#include <glm/vec3.hpp>

#include <algorithm>

namespace mote {
namespace {

glm::dvec3 to_glm(const std::array<float, 3>& v) { return {v[0], v[1], v[2]}; }

template <size_t N>
void check_numbers(const std::vector<std::array<float, N>>& list) {
    for (const std::array<float, N>& item : list)
        for (const float number : item)
            if (!(std::abs(number) <= limits::max_magnitude))
                throw AssetError("has a number that is infinite or far too large");
}

} // namespace

void check_mesh_size(size_t vertices, size_t indices) {
    constexpr size_t vertex_bytes = 12 * sizeof(float), most = limits::asset_file_bytes;
    if (vertices > most || indices > most || vertices * vertex_bytes + indices * sizeof(uint32_t) > most)
        throw AssetError(fmt::format("unpacks to more than the limit of {} MiB", most / limits::mebibyte),
                         AssetError::Kind::too_large);
}

std::shared_ptr<const Image> decode_mesh_texture(std::string_view bytes, const std::string& name,
                                                 bool ignores_alpha) {
    try {
        constexpr uint16_t one = 0x3c00; // As a 16-bit float.
        Image image = decode_image(bytes, ignores_alpha);
        for (size_t alpha = 3; ignores_alpha && alpha < image.texels.size(); alpha += 4)
            image.texels[alpha] = one;
        return std::make_shared<const Image>(std::move(image));
    } catch (const AssetError& error) {
        throw AssetError(fmt::format("has the texture {}, which {}", in_quotes(name), error.what()),
                         error.kind, "Export the texture again, as a PNG within the limit.");
    }
}

AssetError several_textures() {
    return AssetError("has more than one colour texture", AssetError::Kind::damaged,
                      "Bake its textures into one, or export each part as a mesh of its own.");
}

void finish_mesh(Mesh& mesh) {
    check_numbers(mesh.positions);
    check_numbers(mesh.normals);
    check_numbers(mesh.uvs);
    check_numbers(mesh.colors);
    for (const uint32_t index : mesh.indices)
        if (index >= mesh.positions.size())
            throw AssetError("has a face with a vertex that does not exist");

    // A cross product's length is twice the triangle's area, so large triangles count for more.
    std::vector<glm::dvec3> sums(mesh.positions.size(), glm::dvec3(0));
    bool has_area = false;
    for (size_t first = 0; first < mesh.indices.size(); first += 3) {
        const auto corner = [&](size_t i) { return to_glm(mesh.positions[mesh.indices[first + i]]); };
        const glm::dvec3 normal = glm::cross(corner(1) - corner(0), corner(2) - corner(0));
        has_area |= normal != glm::dvec3(0);
        for (size_t i = 0; i < 3; ++i)
            sums[mesh.indices[first + i]] += normal;
    }
    if (!has_area)
        throw AssetError("has no faces");

    for (size_t vertex = 0; vertex < sums.size(); ++vertex) {
        glm::dvec3 normal = to_glm(mesh.normals[vertex]);
        normal = normal != glm::dvec3(0) ? normal : sums[vertex];
        const glm::vec3 unit = normal != glm::dvec3(0) ? glm::normalize(normal) : glm::dvec3(0, 1, 0);
        mesh.normals[vertex] = {unit.x, unit.y, unit.z};
    }

    mesh.low = mesh.high = mesh.positions[mesh.indices.front()];
    for (const uint32_t index : mesh.indices) {
        for (size_t axis = 0; axis < 3; ++axis) {
            mesh.low[axis] = std::min(mesh.low[axis], mesh.positions[index][axis]);
            mesh.high[axis] = std::max(mesh.high[axis], mesh.positions[index][axis]);
        }
    }
}

} // namespace mote
