#include "assets/gltf_document.hpp"

#include "assets/base64.hpp"
#include "assets/gltf_compression.hpp"
#include "format/limits.hpp"
#include "format/text.hpp"

#include <fmt/core.h>
#include <nlohmann/json.hpp>

#include <algorithm>
#include <charconv>

namespace mote::gltf {
namespace {

[[noreturn]] void fail_file(const std::string& problem) { throw AssetError("is not valid glTF: " + problem); }

struct GlbChunks {
    std::optional<std::string_view> json, binary;
};

GlbChunks split_glb(std::string_view glb) {
    constexpr size_t header_bytes = 12, chunk_header_bytes = 8;
    if (glb.size() < header_bytes || load<uint32_t>(&glb[8]) > glb.size())
        fail_file("it is truncated");
    const size_t length = load<uint32_t>(&glb[8]);
    GlbChunks chunks;
    for (size_t offset = header_bytes; offset < length;) {
        if (glb.size() - offset < chunk_header_bytes ||
            load<uint32_t>(&glb[offset]) > glb.size() - offset - chunk_header_bytes)
            fail_file(fmt::format("the chunk at byte {} runs past the end of the file", offset));
        const std::string_view type = glb.substr(offset + 4, 4),
                               data = glb.substr(offset + chunk_header_bytes, load<uint32_t>(&glb[offset]));
        if (type == "JSON" && !chunks.json)
            chunks.json = data;
        else if (type.starts_with("BIN") && !chunks.binary)
            chunks.binary = data;
        offset += chunk_header_bytes + data.size();
    }
    if (!chunks.json)
        fail_file("it has no JSON chunk");
    return chunks;
}

// Bounds the memory of the parsed JSON, which can be many times the size of its text.
void check_json_size(std::string_view json) {
    constexpr size_t bytes_per_value = 32;
    size_t depth = 0, values = 0;
    bool in_string = false;
    for (size_t i = 0; i < json.size(); ++i) {
        const bool opens = json[i] == '[' || json[i] == '{';
        if (json[i] == '"')
            in_string = !in_string;
        else if (in_string)
            i += json[i] == '\\' ? 1 : 0;
        else if (opens && ++depth > limits::json_depth)
            fail_file("its JSON is nested too deeply");
        else if ((json[i] == ']' || json[i] == '}') && depth > 0)
            --depth;
        values += !in_string && (opens || json[i] == ',') ? 1 : 0;
    }
    check_unpacked_size(uint64_t{values} * bytes_per_value);
}

void check_required_extension(std::string_view name) {
    if (name == draco_extension || name == meshopt_extension)
        return require_decoder(name);
    // Lights and material models do not change the geometry or the base colour.
    if (name != "KHR_mesh_quantization" && name != "KHR_texture_transform" && name != "KHR_lights_punctual" &&
        !name.starts_with("KHR_materials_"))
        throw AssetError("needs the unsupported glTF extension " + in_quotes(name), AssetError::Kind::damaged,
                         "Export it without that extension, and with PNG or JPEG textures.");
}

// RFC 3986, section 2.1. A '%' that starts no escape is kept.
std::string percent_decode(std::string_view uri) {
    std::string path;
    for (size_t i = 0; i < uri.size(); ++i) {
        unsigned char byte = 0;
        const bool is_escape = uri[i] == '%' && i + 2 < uri.size() &&
                               std::from_chars(&uri[i + 1], &uri[i + 1] + 2, byte, 16).ptr == &uri[i + 1] + 2;
        path += is_escape ? static_cast<char>(byte) : uri[i];
        i += is_escape ? 2 : 0;
    }
    return path;
}

} // namespace

Property::Property(const nlohmann::json* value, std::string pointer)
    : value_(value != nullptr && !value->is_null() ? value : nullptr), pointer_(std::move(pointer)) {}

void Property::fail(const std::string& problem) const {
    fail_file((pointer_.empty() ? "its JSON" : pointer_) + ' ' +
              (value_ != nullptr ? problem : "is missing"));
}

Property Property::operator[](const std::string& key) const {
    if (value_ != nullptr && !value_->is_object())
        fail("must be an object");
    return {value_ != nullptr && value_->contains(key) ? &(*value_)[key] : nullptr, pointer_ + '/' + key};
}

Property Property::at(size_t index) const {
    return {index < size() ? &(*value_)[index] : nullptr, pointer_ + '/' + std::to_string(index)};
}

size_t Property::size() const {
    if (value_ != nullptr && !value_->is_array())
        fail("must be an array");
    return value_ != nullptr ? value_->size() : 0;
}

double Property::number(std::optional<double> fallback) const {
    if (value_ != nullptr ? !value_->is_number() : !fallback)
        fail("must be a number");
    return value_ != nullptr ? value_->get<double>() : *fallback;
}

size_t Property::integer(std::optional<size_t> fallback) const {
    if (value_ == nullptr && fallback)
        return *fallback;
    const double value = number();
    if (value < 0 || value > std::numeric_limits<uint32_t>::max() || value != std::floor(value))
        fail("must be a whole number from 0 to 4294967295");
    return static_cast<size_t>(value);
}

bool Property::boolean(bool fallback) const {
    if (value_ != nullptr && !value_->is_boolean())
        fail("must be true or false");
    return value_ != nullptr ? value_->get<bool>() : fallback;
}

std::string_view Property::text(std::optional<std::string_view> fallback) const {
    if (value_ != nullptr ? !value_->is_string() : !fallback)
        fail("must be a string");
    return value_ != nullptr ? std::string_view(value_->get_ref<const std::string&>()) : *fallback;
}

Document::Document(std::string_view bytes, const ReadDependency& read_dependency)
    : read_dependency_(&read_dependency) {
    if (bytes.starts_with("glTF")) {
        const GlbChunks chunks = split_glb(bytes);
        bytes = *chunks.json;
        binary_chunk_ = chunks.binary;
        // The padding must be spaces, but some exporters write zeros.
        bytes = bytes.substr(0, bytes.find_last_not_of('\0') + 1);
    }
    const std::string text = decode_text(bytes);
    check_json_size(text);
    try {
        json_ = std::make_unique<nlohmann::json>(nlohmann::json::parse(text));
    } catch (const nlohmann::json::parse_error& error) {
        const std::string_view before = std::string_view(text).substr(0, error.byte);
        fail_file(fmt::format("its JSON is truncated or has a syntax error on line {}",
                              std::count(before.begin(), before.end(), '\n') + 1));
    } catch (const nlohmann::json::out_of_range&) {
        fail_file("its JSON has a number that is far too large");
    }

    if (const std::string_view version = root()["asset"]["version"].text(); version.starts_with('1'))
        throw AssetError("is glTF version " + in_quotes(version), AssetError::Kind::damaged,
                         "Export it as glTF 2.0.");
    const Property required = root()["extensionsRequired"];
    for (size_t i = 0; i < required.size(); ++i)
        check_required_extension(required.at(i).text());
}

Document::~Document() = default;

Property Document::root() const { return {json_.get(), ""}; }

Property Document::get(const char* array, const Property& index) const {
    Property element = root()[array].at(index.integer());
    if (!element)
        index.fail("refers to " + element.pointer() + ", which does not exist");
    return element;
}

Property Document::find(const char* array, const Property& index) const {
    return index.number(-1) >= 0 ? get(array, index) : Property(nullptr, index.pointer());
}

std::string Document::read_uri(const Property& uri) const {
    const std::string_view text = uri.text();
    if (text.starts_with("data:")) {
        constexpr std::string_view marker = ";base64,";
        const size_t start = text.find(marker);
        auto bytes = start != std::string_view::npos ? decode_base64(text.substr(start + marker.size()))
                                                     : std::nullopt;
        if (!bytes)
            uri.fail("is not a valid base64 data URI");
        return std::move(*bytes);
    }
    try {
        return (*read_dependency_)(percent_decode(text));
    } catch (const AssetError& error) {
        if (error.kind != AssetError::Kind::missing || text.find('+') == std::string_view::npos)
            throw;
        // Some exporters encode a space as '+', as HTML forms do.
        std::string with_spaces(text);
        std::replace(with_spaces.begin(), with_spaces.end(), '+', ' ');
        try {
            return (*read_dependency_)(percent_decode(with_spaces));
        } catch (const AssetError&) {
            throw AssetError(error);
        }
    }
}

// A buffer without a URI is the GLB's binary chunk, unless it is a placeholder for decompressed meshopt data.
bool Document::has_data(const Property& buffer) const {
    return !buffer["uri"].text("").empty() ||
           (binary_chunk_ && !buffer.extension(meshopt_extension)["fallback"].boolean(false));
}

std::string_view Document::buffer_range(const Property& range) {
    const Property buffer = get("buffers", range["buffer"]);
    if (!has_data(buffer))
        buffer.fail("has no data");
    const size_t buffer_length = buffer["byteLength"].integer();
    std::string_view bytes;
    if (buffer["uri"].text("").empty()) {
        bytes = *binary_chunk_;
    } else if (const auto found = loaded_.find(buffer.pointer()); found != loaded_.end()) {
        bytes = found->second;
    } else {
        check_unpacked_size(buffer_bytes_);
        bytes = loaded_.emplace(buffer.pointer(), read_uri(buffer["uri"])).first->second;
        buffer_bytes_ += bytes.size();
    }
    if (bytes.size() < buffer_length)
        buffer.fail(fmt::format("is truncated: it has {} of its {} bytes", bytes.size(), buffer_length));

    const size_t offset = range["byteOffset"].integer(0), length = range["byteLength"].integer();
    if (offset > buffer_length || length > buffer_length - offset)
        range.fail("runs past the end of its buffer");
    return bytes.substr(offset, length);
}

std::string_view Document::view_bytes(const Property& view) {
    const Property compressed = view.extension(meshopt_extension);
    if (!compressed || (!has_decoder(meshopt_extension) && has_data(get("buffers", view["buffer"]))))
        return buffer_range(view);
    if (const auto found = loaded_.find(view.pointer()); found != loaded_.end())
        return found->second;
    return loaded_.emplace(view.pointer(), decode_meshopt(*this, compressed, buffer_range(compressed)))
        .first->second;
}

} // namespace mote::gltf
