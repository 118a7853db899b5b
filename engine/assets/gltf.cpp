#include "assets/gltf_file.hpp"

#include <glm/ext/matrix_transform.hpp>
#include <glm/gtc/quaternion.hpp>

// Merges the parts of a glTF scene into one mesh.
namespace mote {
namespace {

using gltf::Elements, gltf::fail, gltf::item;

glm::dmat4 transform_of(const tinygltf::Node& node) {
    glm::dmat4 transform(1);
    if (node.matrix.size() == 16)
        for (int i = 0; i < 16; ++i)
            transform[i / 4][i % 4] = node.matrix[static_cast<size_t>(i)];
    if (const std::vector<double>& t = node.translation; t.size() == 3)
        transform = glm::translate(transform, glm::dvec3(t[0], t[1], t[2]));
    if (const std::vector<double>& r = node.rotation; r.size() == 4)
        transform *= glm::mat4_cast(glm::dquat(r[3], r[0], r[1], r[2]));
    if (const std::vector<double>& s = node.scale; s.size() == 3)
        transform = glm::scale(transform, glm::dvec3(s[0], s[1], s[2]));
    return transform;
}

// KHR_texture_transform, as a matrix for (u, v, 1).
glm::dmat3x2 uv_transform_of(const tinygltf::TextureInfo& texture) {
    const auto found = texture.extensions.find("KHR_texture_transform");
    const auto number = [&](const char* key, int part, double otherwise) {
        if (found == texture.extensions.end() || !found->second.Has(key))
            return otherwise;
        const tinygltf::Value& value = found->second.Get(key);
        return (value.IsArray() ? value.Get(part) : value).GetNumberAsDouble();
    };
    const double c = std::cos(number("rotation", 0, 0)), s = std::sin(number("rotation", 0, 0));
    return {glm::dvec2(c, -s) * number("scale", 0, 1), glm::dvec2(s, c) * number("scale", 1, 1),
            glm::dvec2(number("offset", 0, 0), number("offset", 1, 0))};
}

struct Part {
    const tinygltf::Primitive* primitive;
    glm::dmat4 transform;
};

// The triangle primitives of the default scene, in their places.
std::vector<Part> parts_of(const tinygltf::Model& model) {
    std::vector<Part> parts;
    size_t vertices = 0, indices = 0;
    const auto add = [&](const tinygltf::Mesh& mesh, const glm::dmat4& transform) {
        for (const tinygltf::Primitive& primitive : mesh.primitives) {
            if (primitive.mode < TINYGLTF_MODE_TRIANGLES || !primitive.attributes.contains("POSITION"))
                continue;
            const size_t own = Elements(model, primitive.attributes.at("POSITION")).size();
            const size_t listed = primitive.indices >= 0 ? Elements(model, primitive.indices).size() : own;
            const size_t corners = primitive.mode == TINYGLTF_MODE_TRIANGLES ? listed : 3 * listed;
            vertices += primitive.attributes.contains("NORMAL") ? own : corners;
            indices += corners;
            check_mesh_size(vertices, indices);
            parts.push_back({&primitive, transform});
        }
    };
    if (model.scenes.empty()) {
        for (const tinygltf::Mesh& mesh : model.meshes)
            add(mesh, glm::dmat4(1));
        return parts;
    }

    std::vector<std::pair<int, glm::dmat4>> waiting;
    for (const int root : item(model.scenes, std::max(model.defaultScene, 0), "a scene").nodes)
        waiting.emplace_back(root, glm::dmat4(1));
    std::vector<bool> visited(model.nodes.size());
    for (size_t next = 0; next < waiting.size(); ++next) {
        const auto index = static_cast<size_t>(waiting[next].first);
        const tinygltf::Node& node = item(model.nodes, waiting[next].first, "a node");
        if (visited[index])
            fail("a node has two parents, or is its own");
        visited[index] = true;
        const glm::dmat4 transform = waiting[next].second * transform_of(node);
        if (node.mesh >= 0)
            add(item(model.meshes, node.mesh, "a mesh"), transform);
        for (const int child : node.children)
            waiting.emplace_back(child, transform);
    }
    return parts;
}

// Three vertices for each triangle, anticlockwise once the part is in its place.
std::vector<size_t> corners_of(const tinygltf::Model& model, const Part& part, size_t vertices) {
    const tinygltf::Primitive& primitive = *part.primitive;
    std::optional<Elements> indices;
    if (primitive.indices >= 0)
        indices.emplace(model, primitive.indices);
    const auto vertex = [&](size_t i) {
        const double index = indices ? (*indices)[i].x : static_cast<double>(i);
        if (!(index >= 0 && index < static_cast<double>(vertices)))
            fail("a face has a vertex that does not exist");
        return static_cast<size_t>(index);
    };

    const bool is_mirrored = glm::determinant(glm::dmat3(part.transform)) < 0;
    std::vector<size_t> corners;
    for (size_t i = 0; i + 2 < (indices ? indices->size() : vertices);
         i += primitive.mode == TINYGLTF_MODE_TRIANGLES ? 3 : 1) {
        const bool flips = is_mirrored != (primitive.mode == TINYGLTF_MODE_TRIANGLE_STRIP && i % 2 == 1);
        corners.insert(corners.end(), {vertex(primitive.mode == TINYGLTF_MODE_TRIANGLE_FAN ? 0 : i),
                                       vertex(i + (flips ? 2 : 1)), vertex(i + (flips ? 1 : 2))});
    }
    return corners;
}

void add_part(const tinygltf::Model& model, const Part& part, const tinygltf::PbrMetallicRoughness& paint,
              Mesh& mesh) {
    const auto attribute = [&](const std::string& name) {
        const auto found = part.primitive->attributes.find(name);
        return found == part.primitive->attributes.end() ? std::nullopt
                                                         : std::optional(Elements(model, found->second));
    };
    const Elements positions(model, part.primitive->attributes.at("POSITION"));
    const auto normals = attribute("NORMAL"), colors = attribute("COLOR_0"),
               uvs = attribute("TEXCOORD_" + std::to_string(paint.baseColorTexture.texCoord));
    const glm::dmat3 turn(part.transform);
    const glm::dmat3 turn_normal =
        glm::determinant(turn) != 0 ? glm::transpose(glm::inverse(turn)) : glm::dmat3(0);
    const glm::dmat3x2 uv_transform = uv_transform_of(paint.baseColorTexture);
    const glm::dvec3 tint(paint.baseColorFactor[0], paint.baseColorFactor[1], paint.baseColorFactor[2]);

    const auto add_vertex = [&](size_t i) {
        const glm::vec3 position(part.transform * glm::dvec4(glm::dvec3(positions[i]), 1));
        const glm::vec3 normal = normals ? turn_normal * glm::dvec3((*normals)[i]) : glm::dvec3(0);
        const glm::vec2 uv = uv_transform * glm::dvec3(uvs ? glm::dvec2((*uvs)[i]) : glm::dvec2(0), 1);
        const glm::vec3 color = colors ? tint * glm::dvec3((*colors)[i]) : tint;
        mesh.positions.push_back({position.x, position.y, position.z});
        mesh.normals.push_back({normal.x, normal.y, normal.z});
        mesh.uvs.push_back({uv.x, uv.y});
        mesh.colors.push_back({color.r, color.g, color.b, paint.baseColorTexture.index >= 0 ? 1.F : 0.F});
    };
    // Without normals glTF asks for flat faces, so no vertex is shared.
    const size_t first = mesh.positions.size();
    for (size_t i = 0; normals && i < positions.size(); ++i)
        add_vertex(i);
    for (const size_t corner : corners_of(model, part, positions.size())) {
        mesh.indices.push_back(static_cast<uint32_t>(normals ? first + corner : mesh.positions.size()));
        if (!normals)
            add_vertex(corner);
    }
}

std::shared_ptr<const Image> texture_of(const gltf::File& file, int index, bool is_opaque) {
    const tinygltf::Image& image = item(file.model.images, index, "an image");
    const std::string& name = image.uri.empty() ? image.name : image.uri;
    if (image.bufferView >= 0)
        return decode_mesh_texture(gltf::view_bytes(file.model, image.bufferView), name, is_opaque);
    if (image.image.empty() && file.image_fault)
        throw AssetError(*file.image_fault);
    return decode_mesh_texture({reinterpret_cast<const char*>(image.image.data()), image.image.size()}, name,
                               is_opaque);
}

} // namespace

Mesh decode_gltf(std::string_view bytes, const ReadDependency& read_dependency) {
    const gltf::File file = gltf::parse(bytes, read_dependency);
    const tinygltf::Model& model = file.model;
    const tinygltf::PbrMetallicRoughness plain;
    Mesh mesh;
    std::optional<int> image;
    bool is_opaque = true;
    for (const Part& part : parts_of(model)) {
        const int material = part.primitive->material;
        const auto& paint =
            material >= 0 ? item(model.materials, material, "a material").pbrMetallicRoughness : plain;
        if (paint.baseColorFactor.size() != 4)
            fail("a material's colour does not have four parts");
        if (paint.baseColorTexture.index >= 0) {
            const int source = item(model.textures, paint.baseColorTexture.index, "a texture").source;
            if (image.value_or(source) != source)
                throw several_textures();
            image = source;
            is_opaque &= item(model.materials, material, "a material").alphaMode == "OPAQUE";
        }
        add_part(model, part, paint, mesh);
    }
    finish_mesh(mesh);
    if (image)
        mesh.texture = texture_of(file, *image, is_opaque);
    return mesh;
}

} // namespace mote
