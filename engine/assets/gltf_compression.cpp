#include "assets/gltf_compression.hpp"

#include <fmt/core.h>

#include <cassert>

#ifdef MOTE_HAS_DRACO
#include <draco/compression/decode.h>
#include <draco/core/varint_decoding.h>
#include <draco/metadata/metadata_decoder.h>
#endif
#ifdef MOTE_HAS_MESHOPTIMIZER
#include <meshoptimizer.h>
#endif

namespace mote::gltf {
namespace {

#ifdef MOTE_HAS_DRACO
constexpr bool has_draco = true;
#else
constexpr bool has_draco = false;
#endif
#ifdef MOTE_HAS_MESHOPTIMIZER
constexpr bool has_meshoptimizer = true;
#else
constexpr bool has_meshoptimizer = false;
#endif

AssetError missing_decoder(std::string_view extension) {
    return AssetError(fmt::format("is compressed with {}, which this build of Mote cannot decode", extension),
                      AssetError::Kind::damaged,
                      fmt::format("Export it without compression, or install {} and build Mote again.",
                                  extension == draco_extension ? "Draco (libdraco-dev)"
                                                               : "meshoptimizer (libmeshoptimizer-dev)"));
}

} // namespace

void require_decoder(std::string_view extension) {
    if (!has_decoder(extension))
        throw missing_decoder(extension);
}

bool has_decoder(std::string_view extension) {
    assert(extension == draco_extension || extension == meshopt_extension);
    return (extension == draco_extension && has_draco) ||
           (extension == meshopt_extension && has_meshoptimizer);
}

#ifdef MOTE_HAS_MESHOPTIMIZER

std::string decode_meshopt(Document& document, const Property& settings, std::string_view compressed) {
    const size_t count = settings["count"].integer(), stride = settings["byteStride"].integer();
    const std::string_view mode = settings["mode"].text(), filter = settings["filter"].text("NONE");

    // meshoptimizer only asserts the extension's rules, so they are checked here.
    const bool is_attributes = mode == "ATTRIBUTES", is_triangles = mode == "TRIANGLES";
    if (!is_attributes && !is_triangles && mode != "INDICES")
        settings["mode"].fail("must be ATTRIBUTES, TRIANGLES or INDICES");
    if (is_attributes ? stride == 0 || stride > 256 || stride % 4 != 0 : stride != 2 && stride != 4)
        settings["byteStride"].fail("is not allowed for this mode");
    if (is_triangles && count % 3 != 0)
        settings["count"].fail("must be a multiple of 3");
    const auto apply_filter = !is_attributes                          ? nullptr
                              : filter == "OCTAHEDRAL" && stride <= 8 ? meshopt_decodeFilterOct
                              : filter == "QUATERNION" && stride == 8 ? meshopt_decodeFilterQuat
                              : filter == "EXPONENTIAL"               ? meshopt_decodeFilterExp
                                                                      : nullptr;
    if (apply_filter == nullptr && filter != "NONE")
        settings["filter"].fail("is unknown, or is not allowed for this mode and stride");

    document.reserve(uint64_t{count} * stride);
    std::vector<uint32_t> words((count * stride + 3) / 4); // The decoders need aligned memory.
    const auto* const source = reinterpret_cast<const unsigned char*>(compressed.data());
    const int status =
        is_attributes  ? meshopt_decodeVertexBuffer(words.data(), count, stride, source, compressed.size())
        : is_triangles ? meshopt_decodeIndexBuffer(words.data(), count, stride, source, compressed.size())
                       : meshopt_decodeIndexSequence(words.data(), count, stride, source, compressed.size());
    if (status != 0)
        settings.fail("has corrupt compressed data");
    if (apply_filter != nullptr)
        apply_filter(words.data(), count, stride);
    return {reinterpret_cast<const char*>(words.data()), count * stride};
}

#else

std::string decode_meshopt(Document& /*document*/, const Property& /*settings*/,
                           std::string_view /*compressed*/) {
    throw missing_decoder(meshopt_extension);
}

#endif

#ifdef MOTE_HAS_DRACO

namespace {

struct DracoCounts {
    uint32_t vertices = 0, triangles = 0;
};

// Reads the counts for which the decoder would allocate memory. Source: the Draco Bitstream Specification.
std::optional<DracoCounts> read_draco_counts(std::string_view bytes) {
    constexpr size_t header_bytes = 11;
    constexpr uint16_t has_metadata = 0x8000;
    if (bytes.size() < header_bytes || !bytes.starts_with("DRACO") || bytes[5] != 2 ||
        bytes[7] != draco::TRIANGULAR_MESH)
        return {};
    const bool is_before_2_2 = bytes[6] < 2, is_sequential = bytes[8] == draco::MESH_SEQUENTIAL_ENCODING;
    draco::DecoderBuffer buffer;
    buffer.Init(bytes.data() + header_bytes, bytes.size() - header_bytes);
    if (draco::GeometryMetadata metadata;
        (load<uint16_t>(&bytes[9]) & has_metadata) != 0 &&
        !draco::MetadataDecoder().DecodeGeometryMetadata(&buffer, &metadata))
        return {};

    DracoCounts counts;
    const auto varint = [&](uint32_t& value) { return draco::DecodeVarint(&value, &buffer); };
    uint8_t traversal_type = 0;
    uint32_t new_vertices = 0;
    bool is_valid = false;
    if (!is_sequential)
        is_valid = buffer.Decode(&traversal_type) && (!is_before_2_2 || varint(new_vertices)) &&
                   varint(counts.vertices) && varint(counts.triangles);
    else if (is_before_2_2)
        is_valid = buffer.Decode(&counts.triangles) && buffer.Decode(&counts.vertices);
    else
        is_valid = varint(counts.triangles) && varint(counts.vertices);
    return is_valid ? std::optional(counts) : std::nullopt;
}

std::optional<ComponentType> to_component_type(draco::DataType type) {
    // clang-format off
    switch (type) {
    case draco::DT_INT8: return ComponentType::int8;
    case draco::DT_UINT8: return ComponentType::uint8;
    case draco::DT_INT16: return ComponentType::int16;
    case draco::DT_UINT16: return ComponentType::uint16;
    case draco::DT_UINT32: return ComponentType::uint32;
    case draco::DT_FLOAT32: return ComponentType::float32;
    default: return {};
    }
    // clang-format on
}

} // namespace

DracoMesh decode_draco(Document& document, const Property& view) {
    const std::string_view bytes = document.view_bytes(view);
    const std::optional<DracoCounts> counts = read_draco_counts(bytes);
    if (!counts)
        view.fail("does not hold a Draco mesh of bitstream version 2");
    check_mesh_size(counts->vertices, uint64_t{3} * counts->triangles);
    DracoMesh result{{.type = ComponentType::uint32, .components = 1, .count = size_t{3} * counts->triangles},
                     {}};
    result.indices.allocate(document);

    draco::DecoderBuffer buffer;
    buffer.Init(bytes.data(), bytes.size());
    const auto decoded = draco::Decoder().DecodeMeshFromBuffer(&buffer);
    if (!decoded.ok() || decoded.value()->num_faces() != counts->triangles)
        view.fail("has corrupt Draco data");
    const draco::Mesh& mesh = *decoded.value();

    for (uint32_t i = 0; i < result.indices.count; ++i) {
        const uint32_t index = mesh.face(draco::FaceIndex(i / 3))[i % 3].value();
        std::memcpy(result.indices.storage->data() + i * sizeof index, &index, sizeof index);
    }
    for (int32_t id = 0; id < mesh.num_attributes(); ++id) {
        const draco::PointAttribute& source = *mesh.attribute(id);
        const std::optional<ComponentType> type = to_component_type(source.data_type());
        if (!type)
            continue;
        Accessor values{.type = *type,
                        .components = static_cast<uint8_t>(source.num_components()),
                        .count = mesh.num_points()};
        values.allocate(document);
        for (uint32_t point = 0; point < values.count; ++point) {
            const draco::AttributeValueIndex index = source.mapped_index(draco::PointIndex(point));
            if (index.value() >= source.size())
                view.fail("has corrupt Draco data");
            std::memcpy(values.storage->data() + point * values.stride, source.GetAddress(index),
                        values.stride);
        }
        result.attributes.emplace(source.unique_id(), std::move(values));
    }
    return result;
}

#else

DracoMesh decode_draco(Document& /*document*/, const Property& /*view*/) {
    throw missing_decoder(draco_extension);
}

#endif

} // namespace mote::gltf
