#include "assets/mesh_formats.hpp"
#include "format/limits.hpp"
#include "format/text.hpp"

#include <glm/ext/matrix_transform.hpp>
#include <glm/gtc/quaternion.hpp>
#include <tiny_gltf.h>

#include <algorithm>
#include <cstring>
#include <optional>

// tinygltf parses the file but checks few of its indices and ranges, so each is checked here before use.
namespace mote {
namespace {

[[noreturn]] void fail(const std::string& why) { throw AssetError("is cut off or damaged: " + why); }

template <class T>
const T& item(const std::vector<T>& list, int index, const char* what) {
    if (index < 0 || static_cast<size_t>(index) >= list.size())
        fail(std::string("it uses ") + what + " that it does not have");
    return list[static_cast<size_t>(index)];
}

template <class T>
T load(std::string_view bytes, size_t at) {
    T value{};
    std::memcpy(&value, bytes.data() + at, sizeof value);
    return value;
}

// The JSON of a GLB, whose chunks must lie within it.
std::string_view json_chunk(std::string_view glb) {
    constexpr size_t header = 12, chunk_header = 8;
    if (glb.size() < header + chunk_header || load<uint32_t>(glb, 8) > glb.size())
        fail("it is shorter than its header says");
    for (size_t at = header; at < load<uint32_t>(glb, 8); at += chunk_header + load<uint32_t>(glb, at))
        if (glb.size() - at < chunk_header || load<uint32_t>(glb, at) > glb.size() - at - chunk_header)
            fail("a chunk runs past its end");
    return glb.substr(header + chunk_header, load<uint32_t>(glb, header));
}

// tinygltf copies JSON by recursion.
void check_depth(std::string_view json) {
    size_t depth = 0;
    bool in_text = false;
    for (size_t i = 0; i < json.size(); ++i) {
        if (json[i] == '"')
            in_text = !in_text;
        else if (in_text)
            i += json[i] == '\\' ? 1 : 0;
        else if ((json[i] == '[' || json[i] == '{') && ++depth > limits::json_depth)
            fail("its JSON is nested too deeply");
        else if ((json[i] == ']' || json[i] == '}') && depth > 0)
            --depth;
    }
}

struct Files {
    const ReadBeside* read_beside;
    size_t bytes_read = 0;
    std::optional<AssetError> last_fault = {};

    static bool read(std::vector<unsigned char>* out, std::string* /*error*/, const std::string& path,
                     void* self) {
        auto& files = *static_cast<Files*>(self);
        try {
            check_mesh_size(0, files.bytes_read / sizeof(uint32_t));
            const std::string bytes = (*files.read_beside)(path);
            files.bytes_read += bytes.size();
            out->assign(bytes.begin(), bytes.end());
            return true;
        } catch (const AssetError& error) {
            files.last_fault = error;
            return false;
        }
    }
};

// Keeps an image's file as it is: only the one that is drawn gets decoded.
bool keep_image(tinygltf::Image* image, int /*index*/, std::string* /*error*/, std::string* /*warning*/,
                int /*width*/, int /*height*/, const unsigned char* bytes, int size, void* /*user*/) {
    if (image->bufferView < 0)
        image->image.assign(bytes, bytes + size);
    return true;
}

tinygltf::Model parse(std::string_view bytes, Files& files) {
    tinygltf::TinyGLTF parser;
    parser.SetImageLoader(keep_image, nullptr);
    parser.SetFsCallbacks({[](const std::string& /*path*/, void* /*user*/) { return true; },
                           [](const std::string& path, void* /*user*/) { return path; }, Files::read, nullptr,
                           &files});
    const bool is_binary = bytes.starts_with("glTF");
    const std::string json = is_binary ? std::string(json_chunk(bytes)) : decode_text(bytes);
    check_depth(json);

    tinygltf::Model model;
    std::string errors, warnings;
    const bool parsed =
        is_binary ? parser.LoadBinaryFromMemory(&model, &errors, &warnings,
                                                reinterpret_cast<const unsigned char*>(bytes.data()),
                                                static_cast<unsigned>(bytes.size()))
                  : parser.LoadASCIIFromString(&model, &errors, &warnings, json.data(),
                                               static_cast<unsigned>(json.size()), "");
    for (const std::string& extension : model.extensionsRequired)
        if (extension != "KHR_mesh_quantization" && extension != "KHR_texture_transform" &&
            !extension.starts_with("KHR_materials_") && extension != "KHR_lights_punctual")
            throw AssetError("needs the glTF extension " + in_quotes(extension), AssetError::Kind::damaged,
                             "Export it without compression, and with PNG or JPEG textures.");
    if (!parsed && files.last_fault)
        throw AssetError(*files.last_fault);
    if (!parsed)
        fail(printable(errors.substr(0, std::min<size_t>(errors.find('\n'), 160))));
    return model;
}

std::string_view view_bytes(const tinygltf::Model& model, int index) {
    const tinygltf::BufferView& view = item(model.bufferViews, index, "a buffer view");
    const std::vector<unsigned char>& buffer = item(model.buffers, view.buffer, "a buffer").data;
    if (view.byteOffset > buffer.size() || view.byteLength > buffer.size() - view.byteOffset)
        fail("a buffer view runs past its buffer");
    return {reinterpret_cast<const char*>(buffer.data()) + view.byteOffset, view.byteLength};
}

// The elements of an accessor, as numbers.
class Elements {
public:
    Elements(const tinygltf::Model& model, int index)
        : accessor_(&item(model.accessors, index, "an accessor")) {
        if (accessor_->sparse.isSparse)
            throw AssetError("has a sparse accessor in its geometry");
        bytes_ = view_bytes(model, accessor_->bufferView);
        const int stride =
            accessor_->ByteStride(item(model.bufferViews, accessor_->bufferView, "a buffer view"));
        if (stride <= 0 || accessor_->byteOffset > bytes_.size())
            fail("an accessor has a wrong type or offset");
        bytes_.remove_prefix(accessor_->byteOffset);
        stride_ = static_cast<size_t>(stride);
        parts_ =
            static_cast<size_t>(tinygltf::GetNumComponentsInType(static_cast<uint32_t>(accessor_->type)));
        part_bytes_ = static_cast<size_t>(
            tinygltf::GetComponentSizeInBytes(static_cast<uint32_t>(accessor_->componentType)));
        if (size() == 0 || size() > bytes_.size() || parts_ > 4 ||
            (size() - 1) * stride_ + parts_ * part_bytes_ > bytes_.size())
            fail("an accessor runs past its buffer view");
    }

    size_t size() const { return accessor_->count; }

    glm::dvec4 operator[](size_t index) const {
        if (index >= size())
            fail("its lists of vertices differ in length");
        glm::dvec4 element(0);
        for (size_t part = 0; part < parts_; ++part)
            element[static_cast<int>(part)] = number_at(index * stride_ + part * part_bytes_);
        return element;
    }

private:
    template <class Whole>
    double whole_at(size_t at) const {
        const double number = load<Whole>(bytes_, at);
        return accessor_->normalized ? std::max(number / std::numeric_limits<Whole>::max(), -1.0) : number;
    }

    double number_at(size_t at) const {
        // clang-format off
        switch (accessor_->componentType) {
        case TINYGLTF_COMPONENT_TYPE_BYTE: return whole_at<int8_t>(at);
        case TINYGLTF_COMPONENT_TYPE_UNSIGNED_BYTE: return whole_at<uint8_t>(at);
        case TINYGLTF_COMPONENT_TYPE_SHORT: return whole_at<int16_t>(at);
        case TINYGLTF_COMPONENT_TYPE_UNSIGNED_SHORT: return whole_at<uint16_t>(at);
        case TINYGLTF_COMPONENT_TYPE_UNSIGNED_INT: return whole_at<uint32_t>(at);
        case TINYGLTF_COMPONENT_TYPE_FLOAT: return load<float>(bytes_, at);
        default: fail("an accessor has a type that glTF does not allow");
        }
        // clang-format on
    }

    const tinygltf::Accessor* accessor_;
    std::string_view bytes_;
    size_t stride_ = 0, parts_ = 0, part_bytes_ = 0;
};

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

std::shared_ptr<const Image> texture_of(const tinygltf::Model& model, int index, const Files& files) {
    const tinygltf::Image& image = item(model.images, index, "an image");
    const std::string& name = image.uri.empty() ? image.name : image.uri;
    if (image.bufferView >= 0)
        return decode_mesh_texture(view_bytes(model, image.bufferView), name);
    if (image.image.empty() && files.last_fault)
        throw AssetError(*files.last_fault);
    return decode_mesh_texture({reinterpret_cast<const char*>(image.image.data()), image.image.size()}, name);
}

} // namespace

Mesh decode_gltf(std::string_view bytes, const ReadBeside& read_beside) {
    Files files{&read_beside};
    const tinygltf::Model model = parse(bytes, files);
    const tinygltf::PbrMetallicRoughness plain;
    Mesh mesh;
    std::optional<int> image;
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
        }
        add_part(model, part, paint, mesh);
    }
    finish_mesh(mesh);
    if (image)
        mesh.texture = texture_of(model, *image, files);
    return mesh;
}

} // namespace mote
