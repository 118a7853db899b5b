#include "assets/mesh.hpp"

#include "assets/mesh_formats.hpp"
#include "format/limits.hpp"
#include "format/text.hpp"

#include <fmt/core.h>
#include <glm/geometric.hpp>
#include <glm/vec3.hpp>

#include <algorithm>
#include <cassert>
#include <cmath>
#include <map>
#include <set>
#include <utility>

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

constexpr double uv_tolerance = 1e-4; // Exporters round texture coordinates.

// The mesh's normals and bounding box must be finished.
UvRange measure_uv_range(const Mesh& mesh, size_t axis) {
    const double size = glm::distance(to_glm(mesh.low), to_glm(mesh.high));
    UvRange range{mesh.uvs[mesh.indices.front()][axis], mesh.uvs[mesh.indices.front()][axis]};
    // A seam has a vertex at 0 and one at 1 with the same position and normal. Both are compared after
    // rounding.
    std::array<std::set<std::array<long, 6>>, 2> ends;
    for (const uint32_t index : mesh.indices) {
        const double value = mesh.uvs[index][axis];
        range.low = std::min(range.low, value);
        range.high = std::max(range.high, value);
        const size_t end = value > 0.5 ? 1 : 0;
        if (range.is_periodic || std::abs(value - static_cast<double>(end)) > uv_tolerance)
            continue;
        const glm::dvec3 position = (to_glm(mesh.positions[index]) - to_glm(mesh.low)) / size * 1e4;
        const glm::dvec3 normal = to_glm(mesh.normals[index]) * 16.0;
        const std::array key{std::lround(position.x), std::lround(position.y), std::lround(position.z),
                             std::lround(normal.x),   std::lround(normal.y),   std::lround(normal.z)};
        ends[end].insert(key);
        range.is_periodic = ends[1 - end].contains(key);
    }
    return range;
}

// Calls `action`, and rewords its error as one of the model's texture.
template <class Action>
auto for_texture(const std::string& name, Action action) {
    try {
        return action();
    } catch (const AssetError& error) {
        throw AssetError(fmt::format("has the texture {}, which {}", in_quotes(name), error.what()),
                         error.kind, "Export the texture again, as a PNG within the limit.");
    }
}

// Modelling tools such as Blender lay out UVs on the stored pixels, and the glTF specification lets a loader
// ignore EXIF data, so a model's own texture is not rotated.
Image decode_texture(std::string_view bytes, bool ignores_alpha) {
    constexpr uint16_t half_one = 0x3c00;
    // Claiming that the colours are premultiplied keeps them from being multiplied by the ignored alpha.
    Image image = decode_image(bytes, ignores_alpha, Exif::ignore);
    for (size_t alpha = 3; ignores_alpha && alpha < image.texels().size(); alpha += 4)
        image.texels()[alpha] = half_one;
    return image;
}

// The key is an image's number, and whether its alpha is ignored.
using ModelTextures = std::map<std::pair<size_t, bool>, std::shared_ptr<const Image>>;

// Checks the total size of the textures, from their headers, before it decodes any of them.
void decode_textures(ModelTextures& textures, const ModelImages& images) {
    std::vector<std::string> files;
    uint64_t total_bytes = 0;
    for (const auto& [key, texture] : textures) {
        const std::string& file = files.emplace_back(images.read(key.first));
        total_bytes +=
            file.size() + for_texture(images.name(key.first), [&] { return decoded_image_bytes(file); });
        if (total_bytes > limits::effect_asset_bytes)
            throw AssetError(fmt::format("has textures that unpack to more than the limit of {} MiB",
                                         limits::effect_asset_bytes / limits::mebibyte),
                             AssetError::Kind::too_large, "Scale its textures down.");
    }
    auto file = files.begin();
    for (auto& entry : textures)
        entry.second = std::make_shared<const Image>(for_texture(images.name(entry.first.first), [&] {
            return decode_texture(std::exchange(*file++, {}), entry.first.second);
        }));
}

} // namespace

TextureSampler default_sampler(const UvRanges& ranges, double tiling) {
    const auto wrap = [&](const UvRange& range) {
        const bool is_tiled =
            range.is_periodic || range.low * tiling < -uv_tolerance || range.high * tiling > 1 + uv_tolerance;
        return is_tiled ? TextureSampler::Wrap::repeat : TextureSampler::Wrap::clamp;
    };
    return {.wrap_u = wrap(ranges[0]), .wrap_v = wrap(ranges[1])};
}

void check_unpacked_size(uint64_t bytes) {
    if (bytes > limits::asset_file_bytes)
        throw AssetError(fmt::format("unpacks to more than the limit of {} MiB",
                                     limits::asset_file_bytes / limits::mebibyte),
                         AssetError::Kind::too_large);
}

void check_mesh_size(uint64_t vertices, uint64_t indices) {
    constexpr uint64_t vertex_bytes = 12 * sizeof(float);
    check_unpacked_size(std::max(vertices, indices)); // Keeps the products below from overflowing.
    check_unpacked_size(vertices * vertex_bytes + indices * sizeof(uint32_t));
}

void split_into_parts(Mesh& mesh, const std::vector<TexturedRange>& ranges, const ModelImages& images) {
    if (ranges.empty())
        return;
    std::map<TextureBinding, uint32_t> part_numbers;
    std::vector<uint32_t> triangle_parts(mesh.indices.size() / 3, 0);
    ModelTextures textures;
    for (const TexturedRange& range : ranges) {
        assert(range.index_count > 0 && range.first_index + range.index_count <= mesh.indices.size());
        const uint32_t part = part_numbers.try_emplace(range.texture, part_numbers.size()).first->second;
        std::fill_n(&triangle_parts[range.first_index / 3], range.index_count / 3, part);
        textures.try_emplace({range.texture.image, range.texture.ignores_alpha});
    }
    decode_textures(textures, images);

    std::vector<std::vector<uint32_t>> part_indices(part_numbers.size());
    for (size_t i = 0; i < mesh.indices.size(); ++i)
        part_indices[triangle_parts[i / 3]].push_back(mesh.indices[i]);
    mesh.indices.clear();
    mesh.parts.clear();
    for (const std::vector<uint32_t>& indices : part_indices) {
        mesh.parts.push_back({.first_index = static_cast<uint32_t>(mesh.indices.size()),
                              .index_count = static_cast<uint32_t>(indices.size())});
        mesh.indices.insert(mesh.indices.end(), indices.begin(), indices.end());
    }
    for (const auto& [binding, part] : part_numbers) {
        mesh.parts[part].texture = textures.at({binding.image, binding.ignores_alpha});
        mesh.parts[part].sampler = binding.sampler;
    }
}

void finish_mesh(Mesh& mesh) {
    assert(mesh.normals.size() == mesh.positions.size() && mesh.uvs.size() == mesh.positions.size() &&
           mesh.colors.size() == mesh.positions.size());
    assert(mesh.indices.size() % 3 == 0);
    assert(std::all_of(mesh.indices.begin(), mesh.indices.end(),
                       [&](uint32_t index) { return index < mesh.positions.size(); }));
    check_numbers(mesh.positions);
    check_numbers(mesh.normals);
    check_numbers(mesh.uvs);
    check_numbers(mesh.colors);
    mesh.parts = {{.index_count = static_cast<uint32_t>(mesh.indices.size())}};

    // A cross product's length is twice the triangle's area, which weights the sums by area.
    std::vector<glm::dvec3> normal_sums(mesh.positions.size(), glm::dvec3(0));
    bool has_area = false;
    for (size_t first = 0; first < mesh.indices.size(); first += 3) {
        const auto corner = [&](size_t i) { return to_glm(mesh.positions[mesh.indices[first + i]]); };
        const glm::dvec3 normal = glm::cross(corner(1) - corner(0), corner(2) - corner(0));
        has_area |= normal != glm::dvec3(0);
        for (size_t i = 0; i < 3; ++i)
            normal_sums[mesh.indices[first + i]] += normal;
    }
    if (!has_area)
        throw AssetError("has no faces");

    for (size_t vertex = 0; vertex < normal_sums.size(); ++vertex) {
        glm::dvec3 normal = to_glm(mesh.normals[vertex]);
        normal = normal != glm::dvec3(0) ? normal : normal_sums[vertex];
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
    mesh.uv_ranges = {measure_uv_range(mesh, 0), measure_uv_range(mesh, 1)};
}

} // namespace mote
