#include "assets/builtin_meshes.hpp"
#include "assets/mesh_samples.hpp"

#ifdef MOTE_HAS_DRACO
#include <draco/compression/encode.h>
#include <draco/mesh/triangle_soup_mesh_builder.h>
#endif
#ifdef MOTE_HAS_MESHOPTIMIZER
#include <meshoptimizer.h>
#endif

namespace mote::test {
namespace {

#ifdef MOTE_HAS_DRACO

std::string draco_bytes(const Mesh& source, int method, bool has_metadata = false) {
    draco::TriangleSoupMeshBuilder builder;
    builder.Start(static_cast<int>(source.indices.size() / 3));
    const auto add = [&](draco::GeometryAttribute::Type type, const auto& values) {
        const int id = builder.AddAttribute(type, static_cast<int8_t>(values[0].size()), draco::DT_FLOAT32);
        for (uint32_t i = 0; i < source.indices.size(); i += 3)
            builder.SetAttributeValuesForFace(id, draco::FaceIndex(i / 3), &values[source.indices[i]],
                                              &values[source.indices[i + 1]], &values[source.indices[i + 2]]);
    };
    add(draco::GeometryAttribute::TEX_COORD, source.uvs);
    add(draco::GeometryAttribute::POSITION, source.positions);
    add(draco::GeometryAttribute::NORMAL, source.normals);
    const std::unique_ptr<draco::Mesh> mesh = builder.Finalize();
    if (has_metadata) {
        auto metadata = std::make_unique<draco::GeometryMetadata>();
        metadata->AddEntryString("name", "box");
        mesh->AddMetadata(std::move(metadata));
    }
    draco::Encoder encoder;
    encoder.SetEncodingMethod(method);
    encoder.SetAttributeQuantization(draco::GeometryAttribute::POSITION, 14);
    draco::EncoderBuffer buffer;
    REQUIRE(encoder.EncodeMeshToBuffer(*mesh, &buffer).ok());
    return {buffer.data(), buffer.size()};
}

// As exporters write it: the accessors have no buffer views.
GlbBuilder draco_box(const std::string& compressed) {
    GlbBuilder builder = glb_of(*builtin_mesh("builtin:box"));
    for (GltfJson& accessor : builder.json["accessors"])
        accessor.erase("bufferView");
    builder.primitive()["extensions"]["KHR_draco_mesh_compression"] = {
        {"bufferView", builder.add_view(compressed)},
        {"attributes", {{"TEXCOORD_0", 0}, {"POSITION", 1}, {"NORMAL", 2}}}};
    builder.json["extensionsRequired"] = {"KHR_draco_mesh_compression"};
    return builder;
}

TEST_CASE("a Draco mesh has the triangles of its source, with either encoding method") {
    const Mesh& box = *builtin_mesh("builtin:box");
    for (const int method : {draco::MESH_SEQUENTIAL_ENCODING, draco::MESH_EDGEBREAKER_ENCODING})
        for (const bool has_metadata : {false, true})
            CHECK(sorted_triangles(draco_box(draco_bytes(box, method, has_metadata)).mesh(), 0.01F) ==
                  sorted_triangles(box, 0.01F));
}

TEST_CASE("Draco data that is truncated, too large or without a needed attribute is refused") {
    const std::string bytes = draco_bytes(*builtin_mesh("builtin:box"), draco::MESH_EDGEBREAKER_ENCODING);
    for (size_t size = 0; size < bytes.size(); size += 7)
        CHECK(gltf_error(draco_box(bytes.substr(0, size)).file()).find("Draco") != std::string::npos);

    // Byte 13 is the triangle count, as a varint. It becomes 2^28.
    REQUIRE(bytes[13] == 12);
    CHECK(gltf_error(draco_box(std::string(bytes).replace(13, 1, "\x80\x80\x80\x80\x01")).file())
              .starts_with("unpacks to more than the limit"));

    GlbBuilder builder = draco_box(bytes);
    builder.primitive()["extensions"]["KHR_draco_mesh_compression"]["attributes"]["NORMAL"] = 9;
    CHECK(gltf_error(builder.file()).ends_with("is not an attribute of the Draco mesh"));
}

#else

TEST_CASE("without Draco, a file that needs it is refused, and one with a fallback loads") {
    GltfJson document =
        square_with({{"/meshes/0/primitives/0/extensions/KHR_draco_mesh_compression/bufferView", "0"}});
    CHECK(decode_gltf(glb(document), {}).indices.size() == 6);
    document["extensionsRequired"] = {"KHR_draco_mesh_compression"};
    CHECK(gltf_error(glb(document)).starts_with("is compressed with KHR_draco_mesh_compression"));
}

#endif

#ifdef MOTE_HAS_MESHOPTIMIZER

// Compresses a buffer view as gltfpack does: the view itself then points into a buffer without data.
void compress_view(GlbBuilder& builder, size_t index, size_t stride, const std::string& mode,
                   const char* filter = "NONE") {
    const GltfJson view = builder.json["bufferViews"][index];
    const size_t length = view["byteLength"], count = length / stride;
    std::vector<uint32_t> words(length / 4);
    builder.buffer.copy(reinterpret_cast<char*>(words.data()), length, view["byteOffset"]);
    std::vector<unsigned char> bytes(2 * length + 1024);
    meshopt_encodeVertexVersion(0); // The versions that the extension specifies.
    meshopt_encodeIndexVersion(1);
    bytes.resize(mode == "ATTRIBUTES"
                     ? meshopt_encodeVertexBuffer(bytes.data(), bytes.size(), words.data(), count, stride)
                 : mode == "TRIANGLES"
                     ? meshopt_encodeIndexBuffer(bytes.data(), bytes.size(), words.data(), count)
                     : meshopt_encodeIndexSequence(bytes.data(), bytes.size(), words.data(), count));
    const size_t compressed = builder.add_view(bytes_of(bytes));
    GltfJson settings = builder.json["bufferViews"][compressed];
    settings.update({{"byteStride", stride}, {"count", count}, {"mode", mode}, {"filter", filter}});
    builder.json["bufferViews"][index]["buffer"] = 1;
    builder.json["bufferViews"][index]["extensions"]["EXT_meshopt_compression"] = settings;
    builder.json["buffers"][1] = {{"byteLength", 1 << 20},
                                  {"extensions", {{"EXT_meshopt_compression", {{"fallback", true}}}}}};
    builder.json["extensionsRequired"] = {"EXT_meshopt_compression"};
}

TEST_CASE("meshopt buffer views decode in every mode") {
    const Mesh& rock = *builtin_mesh("builtin:rock");
    for (const char* index_mode : {"TRIANGLES", "INDICES"}) {
        GlbBuilder builder = glb_of(rock);
        const Mesh uncompressed = builder.mesh();
        compress_view(builder, 0, 12, "ATTRIBUTES");
        compress_view(builder, 2, 8, "ATTRIBUTES");
        compress_view(builder, 3, 4, index_mode);
        CHECK(sorted_triangles(builder.mesh()) == sorted_triangles(uncompressed));
    }
}

TEST_CASE("the meshopt filters decode exponential positions and octahedral normals") {
    // An exponential value is an 8-bit exponent above a 24-bit mantissa. An octahedral one is x, y and the
    // value of 1.
    GlbBuilder builder;
    builder.set_attribute<uint32_t>("POSITION", {0, 0, 0, 0xFF000003, 0, 0, 0, 0x02000001, 0}, 3);
    builder.set_attribute<int8_t>("NORMAL", {0, 0, 127, 0, 127, 0, 127, 0, 127, 127, 127, 0}, 4, true);
    builder.json["accessors"][0]["componentType"] = 5126;
    builder.json["accessors"][1]["type"] = "VEC3";
    builder.json["bufferViews"][1]["byteStride"] = 4;
    compress_view(builder, 0, 12, "ATTRIBUTES", "EXPONENTIAL");
    compress_view(builder, 1, 4, "ATTRIBUTES", "OCTAHEDRAL");
    const Mesh mesh = builder.mesh();
    CHECK(flattened(mesh.positions) == std::vector<float>{0, 0, 0, 1.5, 0, 0, 0, 4, 0});
    CHECK(flattened(mesh.normals) == std::vector<float>{0, 0, 1, 1, 0, 0, 0, 0, -1});
}

TEST_CASE("meshopt settings that are invalid or too large are refused") {
    GlbBuilder valid = glb_of(*builtin_mesh("builtin:box"));
    compress_view(valid, 0, 12, "ATTRIBUTES");
    for (const auto& example :
         std::vector<std::array<const char*, 3>>{{"count", "4000000000", "the limit"},
                                                 {"count", "2", "corrupt"},
                                                 {"byteLength", "40", "corrupt"},
                                                 {"byteStride", "0", "byteStride"},
                                                 {"byteStride", "260", "byteStride"},
                                                 {"mode", R"("TRIANGLES")", "byteStride"},
                                                 {"mode", R"("ZIP")", "mode"},
                                                 {"filter", R"("OCTAHEDRAL")", "filter"},
                                                 {"buffer", "1", "has no data"}}) {
        GlbBuilder builder = valid;
        builder.json["bufferViews"][0]["extensions"]["EXT_meshopt_compression"][example[0]] =
            GltfJson::parse(example[1]);
        const std::string error = gltf_error(builder.file());
        CHECK_MESSAGE(error.find(example[2]) != std::string::npos, error);
    }
}

#else

TEST_CASE("without meshoptimizer, a file that needs it is refused, and one with a fallback loads") {
    GltfJson document = square_with({{"/bufferViews/0/extensions/EXT_meshopt_compression/buffer", "0"}});
    CHECK(decode_gltf(glb(document), {}).indices.size() == 6);
    document["extensionsRequired"] = {"EXT_meshopt_compression"};
    CHECK(gltf_error(glb(document)).starts_with("is compressed with EXT_meshopt_compression"));
}

#endif

} // namespace
} // namespace mote::test
