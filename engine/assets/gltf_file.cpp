#include "assets/gltf_file.hpp"

#include "format/limits.hpp"
#include "format/text.hpp"

#include <algorithm>
#include <cstring>

namespace mote::gltf {
namespace {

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
    const ReadDependency* read_dependency;
    size_t bytes_read = 0;
    std::optional<AssetError> last_fault = {};

    static bool read(std::vector<unsigned char>* out, std::string* /*error*/, const std::string& path,
                     void* self) {
        auto& files = *static_cast<Files*>(self);
        try {
            check_mesh_size(0, files.bytes_read / sizeof(uint32_t));
            const std::string bytes = (*files.read_dependency)(path);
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

template <class Whole>
double whole_at(std::string_view bytes, size_t at, bool is_fraction) {
    const double number = load<Whole>(bytes, at);
    return is_fraction ? std::max(number / std::numeric_limits<Whole>::max(), -1.0) : number;
}

} // namespace

void fail(const std::string& why) { throw AssetError("is cut off or damaged: " + why); }

File parse(std::string_view bytes, const ReadDependency& read_dependency) {
    Files files{&read_dependency};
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
    return {std::move(model), files.last_fault};
}

std::string_view view_bytes(const tinygltf::Model& model, int index) {
    const tinygltf::BufferView& view = item(model.bufferViews, index, "a buffer view");
    const std::vector<unsigned char>& buffer = item(model.buffers, view.buffer, "a buffer").data;
    if (view.byteOffset > buffer.size() || view.byteLength > buffer.size() - view.byteOffset)
        fail("a buffer view runs past its buffer");
    return {reinterpret_cast<const char*>(buffer.data()) + view.byteOffset, view.byteLength};
}

Elements::Elements(const tinygltf::Model& model, int index)
    : accessor_(&item(model.accessors, index, "an accessor")) {
    if (accessor_->sparse.isSparse)
        throw AssetError("has a sparse accessor in its geometry");
    bytes_ = view_bytes(model, accessor_->bufferView);
    const int stride = accessor_->ByteStride(item(model.bufferViews, accessor_->bufferView, "a buffer view"));
    if (stride <= 0 || accessor_->byteOffset > bytes_.size())
        fail("an accessor has a wrong type or offset");
    bytes_.remove_prefix(accessor_->byteOffset);
    stride_ = static_cast<size_t>(stride);
    parts_ = static_cast<size_t>(tinygltf::GetNumComponentsInType(static_cast<uint32_t>(accessor_->type)));
    part_bytes_ = static_cast<size_t>(
        tinygltf::GetComponentSizeInBytes(static_cast<uint32_t>(accessor_->componentType)));
    if (size() == 0 || size() > bytes_.size() || parts_ > 4 ||
        (size() - 1) * stride_ + parts_ * part_bytes_ > bytes_.size())
        fail("an accessor runs past its buffer view");
}

glm::dvec4 Elements::operator[](size_t index) const {
    if (index >= size())
        fail("its lists of vertices differ in length");
    glm::dvec4 element(0);
    for (size_t part = 0; part < parts_; ++part)
        element[static_cast<int>(part)] = number_at(index * stride_ + part * part_bytes_);
    return element;
}

double Elements::number_at(size_t at) const {
    // clang-format off
    switch (accessor_->componentType) {
    case TINYGLTF_COMPONENT_TYPE_BYTE: return whole_at<int8_t>(bytes_, at, accessor_->normalized);
    case TINYGLTF_COMPONENT_TYPE_UNSIGNED_BYTE: return whole_at<uint8_t>(bytes_, at, accessor_->normalized);
    case TINYGLTF_COMPONENT_TYPE_SHORT: return whole_at<int16_t>(bytes_, at, accessor_->normalized);
    case TINYGLTF_COMPONENT_TYPE_UNSIGNED_SHORT: return whole_at<uint16_t>(bytes_, at, accessor_->normalized);
    case TINYGLTF_COMPONENT_TYPE_UNSIGNED_INT: return whole_at<uint32_t>(bytes_, at, accessor_->normalized);
    case TINYGLTF_COMPONENT_TYPE_FLOAT: return load<float>(bytes_, at);
    default: fail("an accessor has a type that glTF does not allow");
    }
    // clang-format on
}

} // namespace mote::gltf
