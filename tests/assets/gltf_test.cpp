#include "assets/builtin_meshes.hpp"
#include "assets/mesh_samples.hpp"
#include "format/limits.hpp"

#include <numbers>

namespace mote::test {
namespace {

TEST_CASE("glTF nodes transform their meshes, and a mirrored one still faces outward") {
    const Mesh rotated = decode_gltf(glb(square_with({{"/nodes/0/translation", "[0, 5, 0]"},
                                                      {"/nodes/0/rotation", "[0, 0.70710678, 0, 0.70710678]"},
                                                      {"/nodes/1/scale", "[2, 3, 1]"}})),
                                     {});
    CHECK(vec(rotated.low) == near(Vec(0, 5, -2)));
    CHECK(vec(rotated.high) == near(Vec(0, 8, 0)));
    CHECK(vec(rotated.normals[0]) == near(Vec(1, 0, 0)));
    CHECK(rotated.uvs[1] == std::array<float, 2>{1, 1});

    const Mesh mirrored =
        decode_gltf(glb(square_with({{"/nodes/1/matrix", "[-1,0,0,0, 0,1,0,0, 0,0,1,0, 0,0,7,1]"}})), {});
    CHECK(vec(mirrored.low) == near(Vec(-1, 0, 7)));
    CHECK(winding(mirrored, 0) == near(Vec(0, 0, 1)));
}

TEST_CASE("glTF strips and fans become triangles") {
    const auto unindexed = [](int mode) {
        GltfJson document = square_gltf();
        document["meshes"][0]["primitives"][0] = {{"attributes", {{"POSITION", 0}}}, {"mode", mode}};
        return decode_gltf(glb(document), {});
    };
    CHECK(winding(unindexed(5), 0) + winding(unindexed(5), 3) == near(Vec(0, 0, 2)));
    CHECK(corner(unindexed(6), 3) == near(Vec(0)));
    CHECK(corner(unindexed(6), 5) == near(Vec(1, 1, 0)));
}

TEST_CASE("a glTF's buffer and texture may be external or embedded") {
    const std::string png = one_pixel_png({255, 0, 0, 0});
    GltfJson document = square_with({{"/buffers/0/uri", R"("square%20data.bin")"},
                                     {"/images", R"([{"uri": "paint.png"}])"},
                                     {"/textures", R"([{"source": 0}])"},
                                     {"/meshes/0/primitives/0/material", "0"},
                                     {"/materials/0/pbrMetallicRoughness",
                                      R"({"baseColorFactor": [1, 0.5, 1, 1], "baseColorTexture": {"index": 0,
            "extensions": {"KHR_texture_transform": {"offset": [0.5, 0], "scale": [2, 3]}}}})"}});
    AssetFolder files;
    files.write("m.gltf", document.dump());
    for (const auto& file : {std::pair("square data.bin", square_buffer), std::pair("paint.png", png)}) {
        CHECK(!files.mesh("m.gltf"));
        CHECK(files.code == "missing_asset");
        CHECK(files.message_contains(file.first));
        CHECK(files.paths.contains(files.path(file.first)));
        files.write(file.first, file.second);
    }
    const auto mesh = files.mesh("m.gltf");
    REQUIRE(mesh);
    CHECK(mesh->colors[0] == std::array<float, 4>{1, 0.5, 1, 1});
    CHECK(mesh->uvs[1] == std::array<float, 2>{2.5, 3});
    CHECK(texel(*mesh->parts.at(0).texture, 0, 0) ==
          glm::dvec4(1, 0, 0, 1)); // An opaque material ignores alpha.

    document["materials"][0]["alphaMode"] = "MASK";
    document["buffers"][0] = {{"byteLength", 68 + png.size()}};
    document["bufferViews"][1] = {{"buffer", 0}, {"byteOffset", 68}, {"byteLength", png.size()}};
    document["images"][0] = {{"bufferView", 1}};
    CHECK(texel(*decode_gltf(glb(document, square_buffer + png), {}).parts.at(0).texture, 0, 0).a == 0);
}

TEST_CASE("a glTF with an index or a range out of bounds is refused") {
    const std::string deep = std::string(100, '[') + std::string(100, ']');
    for (const auto& change : std::vector<std::pair<const char*, const char*>>{
             {"/scene", "3"},
             {"/nodes/1/mesh", "1"},
             {"/nodes/1/children", "[0]"},
             {"/nodes/1/children", "[-1]"},
             {"/meshes/0/primitives/0/material", "0"},
             {"/meshes/0/primitives/0/attributes/NORMAL", "9"},
             {"/accessors/0/count", "3"},
             {"/accessors/0/count", "4611686018427387905"},
             {"/accessors/1/count", "2"},
             {"/accessors/2/byteOffset", "58"},
             {"/accessors/0/bufferView", "5"},
             {"/bufferViews/0/byteOffset", "4"},
             {"/bufferViews/0/byteStride", "252"},
             {"/buffers/0/byteLength", "72"},
             {"/extensionsRequired", R"(["KHR_texture_basisu"])"},
             {"/extras", deep.c_str()}}) {
        INFO(std::string(change.first), " = ", std::string(change.second));
        CHECK_THROWS_AS(decode_gltf(glb(square_with({change})), {}), AssetError);
    }
}

TEST_CASE("every truncation of a glTF or GLB is refused") {
    const std::string binary = glb(square_gltf()), text = square_with({{"/buffers/0/uri", R"("b")"}}).dump();
    const auto buffer = [](const std::string& /*name*/) { return square_buffer; };
    for (const std::string& file : {binary, text}) {
        CHECK(decode_gltf(file, buffer).indices.size() == 6);
        for (size_t size = 0; size < file.size(); ++size)
            CHECK_THROWS_AS(decode_gltf(file.substr(0, size), buffer), AssetError);
    }
    for (size_t size = 0; size < square_buffer.size(); ++size)
        CHECK_THROWS_AS(decode_gltf(text, [&](const std::string&) { return square_buffer.substr(0, size); }),
                        AssetError);
}

TEST_CASE("a mesh over the limit is refused, though its file is small") {
    GltfJson document = square_with({{"/buffers/0/byteLength", "120000"},
                                     {"/bufferViews/0/byteLength", "120000"},
                                     {"/accessors/2/count", "57000"}});
    for (int node = 2; node < 200; ++node) {
        document["nodes"].push_back({{"mesh", 0}});
        document["nodes"][0]["children"].push_back(node);
    }
    AssetFolder files;
    files.write("crowd.glb", glb(document, std::string(120000, '\0')));
    CHECK(!files.mesh("crowd.glb"));
    CHECK(files.code == "limit_exceeded");

    std::filesystem::resize_file(files.write("huge.obj", ""), limits::asset_file_bytes + 1);
    CHECK(!files.mesh("huge.obj"));
    CHECK(files.code == "limit_exceeded");
}

// A builder for the triangle (0, 0, 0), (1, 0, 0), (0, 1, 0), with a material that has a one-texel texture.
GlbBuilder textured_gltf_triangle() {
    GlbBuilder builder;
    builder.set_attribute<float>("POSITION", {0, 0, 0, 1, 0, 0, 0, 1, 0}, 3);
    builder.set_attribute<float>("TEXCOORD_0", {0, 0, 1, 0, 0, 1}, 2);
    const size_t view = builder.add_view(one_pixel_png({255, 255, 0, 255}));
    builder.json["images"][0] = {{"bufferView", view}};
    builder.json["textures"][0] = {{"source", 0}};
    builder.json["materials"][0]["pbrMetallicRoughness"]["baseColorTexture"]["index"] = 0;
    builder.primitive()["material"] = 0;
    return builder;
}

TEST_CASE("a glTF error gives the JSON Pointer of the invalid value") {
    CHECK(gltf_error(glb(square_with({{"/nodes/1/mesh", "1"}}))) ==
          "is not valid glTF: /nodes/1/mesh refers to /meshes/1, which does not exist");
    CHECK(gltf_error(glb(square_with({{"/accessors/2/count", "7"}}))) ==
          "is not valid glTF: /accessors/2 runs past the end of its buffer view");
}

TEST_CASE("under any nested scales, a glTF sphere keeps its winding and has the ellipsoid's normals") {
    const Mesh& sphere = *builtin_mesh("builtin:sphere");
    GlbBuilder builder = glb_of(sphere);
    for (const Vec parent : {Vec(1), Vec(-1, 2, 1), Vec(-1, -1, -3)}) {
        for (const Vec child : {Vec(4, 1, 0.5), Vec(1, -2, 1)}) {
            builder.json["nodes"] = {{{"children", {1}}, {"scale", {parent.x, parent.y, parent.z}}},
                                     {{"mesh", 0}, {"scale", {child.x, child.y, child.z}}}};
            const Mesh mesh = builder.mesh();
            const Vec scale = parent * child;
            CHECK(volume(mesh) == near(volume(sphere) * std::abs(scale.x * scale.y * scale.z)));
            for (size_t i = 0; i < mesh.positions.size(); i += 37)
                REQUIRE(vec(mesh.normals[i]) ==
                        near(glm::normalize(vec(mesh.positions[i]) / (scale * scale))));
        }
    }
}

TEST_CASE("a glTF has one part for each texture and sampler, and each material keeps its base colour") {
    GlbBuilder builder = textured_gltf_triangle();
    builder.json["images"][1] = {{"uri", "data:image/png;base64,"}}; // No material uses it.
    builder.json["images"][2]["bufferView"] = builder.add_view(one_pixel_png({0, 255, 255, 255}));
    builder.json["samplers"] = GltfJson::parse(R"([{"wrapS": 33071}])");
    builder.json["textures"] =
        GltfJson::parse(R"([{"source": 0}, {"source": 2}, {"source": 0, "sampler": 0}])");
    builder.json["materials"] = GltfJson::parse(R"([
        {"pbrMetallicRoughness": {"baseColorTexture": {"index": 0}}},
        {"pbrMetallicRoughness": {"baseColorTexture": {"index": 1}, "baseColorFactor": [1, 0.5, 1, 1]}},
        {"pbrMetallicRoughness": {"baseColorFactor": [0, 0, 0.25, 1]}},
        {"pbrMetallicRoughness": {"baseColorTexture": {"index": 2}}},
        {"extensions": {"KHR_materials_pbrSpecularGlossiness":
            {"diffuseTexture": {"index": 0}, "diffuseFactor": [0.5, 0, 1, 1]}}}])");
    const std::array expected{Vec(1, 1, 0), Vec(0, 0.5, 1), Vec(0, 0, 0.25), Vec(1, 1, 0), Vec(0.5, 0, 0)};
    for (size_t i = 1; i < expected.size(); ++i) {
        builder.json["meshes"].push_back(GltfJson(builder.json["meshes"][0]));
        builder.json["meshes"][i]["primitives"][0]["material"] = i;
        builder.json["nodes"].push_back({{"mesh", i}, {"translation", {0, 0, i}}});
        builder.json["scenes"][0]["nodes"].push_back(i);
    }
    const Mesh mesh = builder.mesh();
    REQUIRE(mesh.parts.size() == 3);
    CHECK(mesh.parts[0].texture == mesh.parts[2].texture);
    uint32_t next = 0;
    for (const MeshPart& part : mesh.parts) {
        CHECK(part.first_index == next);
        for (; next < part.first_index + part.index_count; ++next)
            CHECK(base_color(mesh, part, next) ==
                  near(expected.at(static_cast<size_t>(corner(mesh, next).z))));
    }
    CHECK(next == 15);
}

TEST_CASE("a glTF sampler sets both wrap modes and the filter") {
    using Wrap = TextureSampler::Wrap;
    using Filter = TextureSampler::Filter;
    GlbBuilder builder = textured_gltf_triangle();
    CHECK(builder.mesh().parts.at(0).sampler == TextureSampler{});
    builder.json["textures"][0]["sampler"] = 0;
    for (const auto& example : std::vector<std::pair<const char*, TextureSampler>>{
             {"{}", {}},
             {R"({"wrapS": 33071, "wrapT": 33648})", {.wrap_u = Wrap::clamp, .wrap_v = Wrap::mirror}},
             {R"({"wrapS": 10497, "wrapT": 33071})", {.wrap_v = Wrap::clamp}},
             {R"({"magFilter": 9728, "minFilter": 9984})", {.filter = Filter::nearest}},
             {R"({"magFilter": 9729, "minFilter": 9729})", {.filter = Filter::linear}},
             {R"({"magFilter": 9729, "minFilter": 9987})", {}},
             {R"({"minFilter": 9986})", {}}}) {
        INFO(std::string(example.first));
        builder.json["samplers"][0] = GltfJson::parse(example.first);
        CHECK(builder.mesh().parts.at(0).sampler == example.second);
    }
}

TEST_CASE("a glTF texture selects its UV set, and KHR_texture_transform overrides and transforms it") {
    GlbBuilder builder = textured_gltf_triangle();
    builder.set_attribute<float>("TEXCOORD_1", {5, 6, 5, 6, 5, 6}, 2);
    GltfJson& texture = builder.json["materials"][0]["pbrMetallicRoughness"]["baseColorTexture"];
    texture["texCoord"] = 1;
    CHECK(builder.mesh().uvs.at(1) == std::array<float, 2>{5, 6});

    // The extension's own example, which selects the lower left quadrant of the image.
    texture["extensions"]["KHR_texture_transform"] = {
        {"texCoord", 0}, {"offset", {0, 1}}, {"rotation", std::numbers::pi / 2}, {"scale", {0.5, 0.5}}};
    const Mesh mesh = builder.mesh();
    const std::array expected{Vec(0, 1, 0), Vec(0, 0.5, 0), Vec(0.5, 1, 0)};
    for (size_t i = 0; i < 3; ++i)
        CHECK(Vec(mesh.uvs.at(i)[0], mesh.uvs.at(i)[1], 0) == near(expected[i]));
}

TEST_CASE("a sparse accessor replaces elements of its buffer view, or of zeros") {
    GlbBuilder builder;
    // The positions are interleaved with a fourth number.
    builder.set_attribute<float>("POSITION", {0, 0, 7, 9, 8, 8, 8, 9, 8, 8, 8, 9}, 4);
    builder.json["bufferViews"][0]["byteStride"] = 16;
    const size_t indices = builder.add_view(bytes_of<uint16_t>({9, 9, 1, 2})),
                 values = builder.add_view(bytes_of<float>({9, 1, 0, 0, 0, 2, 0}));
    GltfJson& accessor = builder.json["accessors"][0];
    accessor["type"] = "VEC3";
    accessor["sparse"] = {{"count", 2},
                          {"indices", {{"bufferView", indices}, {"byteOffset", 4}, {"componentType", 5123}}},
                          {"values", {{"bufferView", values}, {"byteOffset", 4}}}};
    CHECK(flattened(builder.mesh().positions) == std::vector<float>{0, 0, 7, 1, 0, 0, 0, 2, 0});
    accessor.erase("bufferView");
    CHECK(flattened(builder.mesh().positions) == std::vector<float>{0, 0, 0, 1, 0, 0, 0, 2, 0});

    accessor["sparse"]["indices"]["byteOffset"] = 0;
    CHECK(gltf_error(builder.file()).ends_with("has an index past the end of the accessor"));
    accessor["count"] = 4'000'000'000;
    CHECK(gltf_error(builder.file()).starts_with("unpacks to more than the limit"));
}

TEST_CASE("quantised glTF attributes are converted by the specification's formulas") {
    GlbBuilder builder;
    builder.set_attribute<int16_t>("POSITION", {-300, 0, 0, 300, 0, 0, 0, 600, 0}, 3);
    builder.set_attribute<int8_t>("NORMAL", {-128, 0, 127, -127, 0, 127, 0, 0, 127}, 3, true);
    builder.set_attribute<uint16_t>("TEXCOORD_0", {0, 65535, 13107, 0, 0, 0}, 2, true);
    builder.set_attribute<uint8_t>("COLOR_0", {255, 51, 0, 9, 0, 0, 0, 9, 0, 0, 0, 9}, 4, true);
    builder.json["nodes"][0]["scale"] = {0.01, 0.01, 0.01};
    builder.json["extensionsRequired"] = {"KHR_mesh_quantization"};
    const Mesh mesh = builder.mesh();
    CHECK(corner(mesh, 0) == near(Vec(-3, 0, 0)));
    CHECK(vec(mesh.normals[0]) == near(glm::normalize(Vec(-1, 0, 1))));
    CHECK(mesh.uvs[0] == std::array<float, 2>{0, 1});
    CHECK(mesh.uvs[1] == std::array<float, 2>{0.2F, 0});
    CHECK(mesh.colors[0] == std::array<float, 4>{1, 0.2F, 0, 0});
}

TEST_CASE("glTF morph targets apply with the node's weights, or else the mesh's") {
    GlbBuilder builder = textured_gltf_triangle();
    const size_t target = builder.add_accessor<float>({0, 0, 4, 0, 0, 0, 0, 0, 0}, 3);
    builder.primitive()["targets"][0]["POSITION"] = target;
    CHECK(corner(builder.mesh(), 0) == near(Vec(0)));
    builder.json["meshes"][0]["weights"] = {0.5};
    CHECK(corner(builder.mesh(), 0) == near(Vec(0, 0, 2)));
    builder.json["nodes"][0]["weights"] = {0.25};
    CHECK(corner(builder.mesh(), 0) == near(Vec(0, 0, 1)));
}

TEST_CASE("a skinned glTF mesh follows its joints, and ignores its own node's transform") {
    GlbBuilder builder = textured_gltf_triangle();
    builder.set_attribute<uint8_t>("JOINTS_0", {0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0, 0}, 4);
    builder.set_attribute<float>("WEIGHTS_0", {1, 0, 0, 0, 1, 0, 0, 0, 0.5, 0.5, 0, 0}, 4);
    const size_t matrices = builder.add_accessor<float>({1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0, 0,  0, 0, 1, //
                                                         1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0, -1, 0, 0, 1},
                                                        16);
    builder.json["skins"][0] = {{"joints", {1, 2}}, {"inverseBindMatrices", matrices}};
    builder.json["scenes"][0]["nodes"] = {0, 1};
    builder.json["nodes"] = GltfJson::parse(R"([{"mesh": 0, "skin": 0, "scale": [100, 100, 100]},
        {"translation": [0, 5, 0], "children": [2]}, {"translation": [1, 0, 2]}])");
    CHECK(flattened(builder.mesh().positions) == std::vector<float>{0, 5, 0, 1, 5, 2, 0, 6, 1});
}

TEST_CASE("a glTF's URI may be base64 data or a percent-encoded path") {
    const auto triangle_with = [](const char* uri, const std::string& file_name) {
        GlbBuilder builder;
        builder.set_attribute<uint8_t>("POSITION", {0, 0, 0, 1, 0, 0, 0, 1, 0}, 3);
        builder.json["buffers"][0] = {{"byteLength", 9}, {"uri", uri}};
        AssetFolder files;
        files.write(file_name, builder.buffer);
        files.write("m.gltf", builder.json.dump());
        const auto mesh = files.mesh("m.gltf");
        return mesh ? winding(*mesh, 0) : Vec(0);
    };
    CHECK(triangle_with("data:application/gltf-buffer;base64,AAAAAQAAAAEA", "unused") == near(Vec(0, 0, 1)));
    CHECK(triangle_with("%C3%A9%2B100%.bin", "\u00E9+100%.bin") == near(Vec(0, 0, 1)));
    CHECK(triangle_with("a+b.bin", "a+b.bin") == near(Vec(0, 0, 1)));
    CHECK(triangle_with("a+b.bin", "a b.bin") == near(Vec(0, 0, 1)));
}

TEST_CASE("a glTF with any one value replaced loads as a valid mesh or is refused") {
    GlbBuilder builder = textured_gltf_triangle();
    builder.primitive()["indices"] = builder.add_accessor<uint8_t>({0, 1, 2}, 1);
    const GltfJson original = builder.json, leaves = original.flatten();
    size_t refused = 0;
    for (const auto& leaf : leaves.items()) {
        for (const char* value :
             {"-1", "1", "2", "4294967295", "1e300", "0.5", "null", "[]", "{}", R"("MAT4")"}) {
            INFO(leaf.key(), " = ", std::string(value));
            builder.json = original;
            builder.json[GltfJson::json_pointer(leaf.key())] = GltfJson::parse(value);
            if (!gltf_error(builder.file()).empty())
                ++refused;
            else
                REQUIRE(glm::length(winding(builder.mesh(), 0)) > 0);
        }
    }
    CHECK(refused > 5 * leaves.size());
}

} // namespace
} // namespace mote::test
