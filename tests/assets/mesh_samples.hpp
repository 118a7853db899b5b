#pragma once

#include "assets/mesh_formats.hpp"
#include "assets/samples.hpp"

#include <nlohmann/json.hpp>

// Helpers shared by the mesh tests.
namespace mote::test {

inline Vec corner(const Mesh& mesh, size_t index) { return vec(mesh.positions.at(mesh.indices.at(index))); }

// Returns the normal that a triangle's winding gives, with a length of twice its area.
inline Vec winding(const Mesh& mesh, size_t first) {
    return glm::cross(corner(mesh, first + 1) - corner(mesh, first),
                      corner(mesh, first + 2) - corner(mesh, first));
}

// Returns the signed volume, which is positive if a closed mesh is wound anticlockwise from outside.
inline double volume(const Mesh& mesh) {
    double sum = 0;
    for (size_t first = 0; first < mesh.indices.size(); first += 3)
        sum += glm::dot(corner(mesh, first), winding(mesh, first)) / 6;
    return sum;
}

inline bool normals_follow_winding(const Mesh& mesh) {
    for (size_t i = 0; i < mesh.indices.size(); ++i)
        if (glm::dot(winding(mesh, i - i % 3), vec(mesh.normals[mesh.indices[i]])) < -1e-7)
            return false;
    return true;
}

// Returns the colour in which one corner of a part is drawn, for a texture of one texel.
inline Vec base_color(const Mesh& mesh, const MeshPart& part, size_t index) {
    const std::array<float, 4>& color = mesh.colors.at(mesh.indices.at(index));
    return Vec(color[0], color[1], color[2]) * (color[3] > 0 ? Vec(texel(*part.texture, 0, 0)) : Vec(1));
}

// Returns the mesh's triangles as a sorted list, so that meshes compare equal in any vertex or triangle
// order. Each corner is its position, normal and UV, rounded to a multiple of `step`.
inline auto sorted_triangles(const Mesh& mesh, float step = 1e-4F) {
    std::vector<std::array<std::vector<long>, 3>> triangles(mesh.indices.size() / 3);
    for (size_t i = 0; i < mesh.indices.size(); ++i) {
        const auto &p = mesh.positions[mesh.indices[i]], &n = mesh.normals[mesh.indices[i]];
        const auto& uv = mesh.uvs[mesh.indices[i]];
        for (const float value : {p[0], p[1], p[2], n[0], n[1], n[2], uv[0], uv[1]})
            triangles[i / 3][i % 3].push_back(std::lround(value / step));
    }
    for (auto& corners : triangles)
        std::rotate(corners.begin(), std::min_element(corners.begin(), corners.end()), corners.end());
    std::sort(triangles.begin(), triangles.end());
    return triangles;
}

using GltfJson = nlohmann::json;

// A unit square in XY, facing +Z: positions, then texture coordinates as bytes, then indices.
inline const std::string square_buffer = bytes_of<float>({0, 0, 0, 1, 0, 0, 0, 1, 0, 1, 1, 0}) +
                                         bytes_of<uint8_t>({0, 255, 255, 255, 0, 0, 255, 0}) +
                                         bytes_of<uint16_t>({0, 1, 2, 2, 1, 3});

inline GltfJson square_gltf() {
    return GltfJson::parse(R"({
        "asset": {"version": "2.0"}, "scenes": [{"nodes": [0]}], "nodes": [{"children": [1]}, {"mesh": 0}],
        "meshes": [{"primitives": [{"attributes": {"POSITION": 0, "TEXCOORD_0": 1}, "indices": 2}]}],
        "buffers": [{"byteLength": 68}], "bufferViews": [{"buffer": 0, "byteLength": 68}],
        "accessors": [
            {"bufferView": 0, "componentType": 5126, "type": "VEC3", "count": 4},
            {"bufferView": 0, "byteOffset": 48, "componentType": 5121, "normalized": true, "type": "VEC2", "count": 4},
            {"bufferView": 0, "byteOffset": 56, "componentType": 5123, "type": "SCALAR", "count": 6}]})");
}

inline std::string glb(const GltfJson& document, std::string buffer = square_buffer) {
    std::string json = document.dump();
    json.resize((json.size() + 3) / 4 * 4, ' ');
    buffer.resize((buffer.size() + 3) / 4 * 4);
    const auto size = [](const std::string& chunk) { return static_cast<uint32_t>(chunk.size()); };
    return "glTF" + bytes_of<uint32_t>({2, 28 + size(json) + size(buffer), size(json)}) + "JSON" + json +
           bytes_of<uint32_t>({size(buffer)}) + std::string("BIN\0", 4) + buffer;
}

// Returns the square with the values at some JSON Pointers replaced.
inline GltfJson square_with(const std::vector<std::pair<const char*, const char*>>& changes) {
    GltfJson document = square_gltf();
    for (const auto& [pointer, value] : changes)
        document[GltfJson::json_pointer(pointer)] = GltfJson::parse(value);
    return document;
}

// Returns the message of the error that a GLB file causes, or an empty string if it loads.
inline std::string gltf_error(const std::string& file) {
    try {
        decode_gltf(file, {});
        return "";
    } catch (const AssetError& error) {
        return error.what();
    }
}

// Builds a GLB file with one primitive.
struct GlbBuilder {
    GltfJson json = GltfJson::parse(R"({"asset": {"version": "2.0"}, "scenes": [{"nodes": [0]}],
                                        "nodes": [{"mesh": 0}], "meshes": [{"primitives": [{}]}]})");
    std::string buffer;

    GltfJson& primitive() { return json["meshes"][0]["primitives"][0]; }

    size_t add_view(const std::string& bytes) {
        json["bufferViews"].push_back(
            {{"buffer", 0}, {"byteOffset", buffer.size()}, {"byteLength", bytes.size()}});
        buffer += bytes + std::string((4 - bytes.size() % 4) % 4, '\0');
        json["buffers"][0]["byteLength"] = buffer.size();
        return json["bufferViews"].size() - 1;
    }

    template <class T>
    size_t add_accessor(const std::vector<T>& values, size_t components, bool is_normalized = false) {
        const int type = std::is_same_v<T, float> ? 5126
                         : sizeof(T) == 4         ? 5125
                                                  : 5118 + 2 * int{sizeof(T)} + (std::is_signed_v<T> ? 0 : 1);
        const size_t view = add_view(bytes_of(values));
        json["accessors"].push_back({{"bufferView", view},
                                     {"componentType", type},
                                     {"count", values.size() / components},
                                     {"normalized", is_normalized},
                                     {"type", components == 1    ? "SCALAR"
                                              : components == 16 ? "MAT4"
                                                                 : "VEC" + std::to_string(components)}});
        return json["accessors"].size() - 1;
    }

    template <class T>
    void set_attribute(const char* name, const std::vector<T>& values, size_t components,
                       bool is_normalized = false) {
        const size_t accessor = add_accessor(values, components, is_normalized);
        primitive()["attributes"][name] = accessor;
    }

    std::string file() const { return glb(json, buffer); }
    Mesh mesh() const { return decode_gltf(file(), {}); }
};

template <size_t N>
std::vector<float> flattened(const std::vector<std::array<float, N>>& vectors) {
    std::vector<float> values;
    for (const auto& vector : vectors)
        values.insert(values.end(), vector.begin(), vector.end());
    return values;
}

// Returns a builder that holds the mesh. Its accessors and views 0 to 3 are the positions, normals, UVs and
// indices.
inline GlbBuilder glb_of(const Mesh& mesh) {
    GlbBuilder builder;
    builder.set_attribute("POSITION", flattened(mesh.positions), 3);
    builder.set_attribute("NORMAL", flattened(mesh.normals), 3);
    builder.set_attribute("TEXCOORD_0", flattened(mesh.uvs), 2);
    builder.primitive()["indices"] = builder.add_accessor(mesh.indices, 1);
    return builder;
}

} // namespace mote::test
