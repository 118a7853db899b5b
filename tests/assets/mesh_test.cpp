#include "assets/builtin_meshes.hpp"
#include "assets/mesh_formats.hpp"
#include "assets/samples.hpp"
#include "format/files.hpp"
#include "format/limits.hpp"

#include <nlohmann/json.hpp>

#include <numbers>

namespace mote::test {
namespace {

using Document = nlohmann::json;

Vec corner(const Mesh& mesh, size_t index) { return vec(mesh.positions.at(mesh.indices.at(index))); }

// Twice the triangle's area, along the normal that its winding gives.
Vec winding(const Mesh& mesh, size_t first) {
    return glm::cross(corner(mesh, first + 1) - corner(mesh, first),
                      corner(mesh, first + 2) - corner(mesh, first));
}

// Positive if a closed mesh is anticlockwise from outside.
double volume(const Mesh& mesh) {
    double sum = 0;
    for (size_t first = 0; first < mesh.indices.size(); first += 3)
        sum += glm::dot(corner(mesh, first), winding(mesh, first)) / 6;
    return sum;
}

bool normals_follow_winding(const Mesh& mesh) {
    for (size_t i = 0; i < mesh.indices.size(); ++i)
        if (glm::dot(winding(mesh, i - i % 3), vec(mesh.normals[mesh.indices[i]])) < -1e-7)
            return false;
    return true;
}

TEST_CASE("built-in meshes have the volumes of their shapes, and face outward") {
    constexpr double pi = std::numbers::pi;
    const std::map<std::string, double> volumes{
        {"builtin:box", 1},        {"builtin:sphere", pi / 6}, {"builtin:cylinder", pi / 4},
        {"builtin:cone", pi / 12}, {"builtin:plane", 0},       {"builtin:torus", 2 * pi * pi * 0.375 / 64}};
    for (const auto& expected : volumes)
        CHECK(volume(*builtin_mesh(expected.first)) == near(expected.second, 0.02 * expected.second));
    CHECK(volume(*builtin_mesh("builtin:rock")) > 0.1);
    for (const std::string& name : builtin_mesh_names()) {
        INFO(name);
        const Mesh& mesh = *builtin_mesh(name);
        CHECK(normals_follow_winding(mesh));
        CHECK(double{mesh.high[0] - mesh.low[0]} == near(1, name == "builtin:rock" ? 0.2 : 1e-6));
    }
}

const std::string square_obj =
    "# A square\nv 0 0 0\nv 2 0 0\nv 2 1.5 0\nv 0 1.5 0\nvt 0 0\nvt 1 0\nvt 1 1\nvt 0 1\n"
    "vn 0 0 3\nf 1/1/1 2/2/1 3/3/1 -1/-1/-1\n";

TEST_CASE("an OBJ polygon becomes triangles, with unit normals and its texture upright") {
    const Mesh mesh = decode_obj(square_obj, {});
    REQUIRE(mesh.indices.size() == 6);
    REQUIRE(mesh.positions.size() == 4);
    CHECK(winding(mesh, 0) + winding(mesh, 3) == near(Vec(0, 0, 6)));
    CHECK(vec(mesh.high) == near(Vec(2, 1.5, 0)));
    for (size_t i = 0; i < 4; ++i) {
        CHECK(vec(mesh.normals[i]) == near(Vec(0, 0, 1)));
        CHECK(mesh.uvs[i] == std::array{mesh.positions[i][0] / 2, 1 - mesh.positions[i][1] / 1.5F});
    }
}

TEST_CASE("an OBJ without normals is smooth, except at creases") {
    const auto normal_on_ridge = [](const std::string& height) {
        const Mesh roof =
            decode_obj("v 0 " + height + " 0\nv 0 " + height + " 1\nv 1 0 0\nv -1 0 0\nf 1 2 3\nf 2 1 4", {});
        return vec(roof.normals.at(0));
    };
    CHECK(normal_on_ridge("0.1") == near(Vec(0, 1, 0)));
    CHECK(normal_on_ridge("1") == near(glm::normalize(Vec(1, 1, 0))));
}

TEST_CASE("an OBJ reads the same however its text was saved") {
    std::string windows = "\xEF\xBB\xBF", old_mac, utf16 = "\xFF\xFE", spaced;
    for (const char c : square_obj.substr(square_obj.find('v'))) {
        windows += c == '\n' ? "\r\n" : std::string(1, c);
        old_mac += c == '\n' ? '\r' : c;
        utf16 += {c, '\0'};
        spaced += c == ' ' ? "\t\\\n " : c == '\n' ? " # note\n\ng part\n" : std::string(1, c);
    }
    for (const std::string& text : {windows, old_mac, utf16, spaced})
        CHECK(decode_obj(text, {}).positions == decode_obj(square_obj, {}).positions);
}

TEST_CASE("a bad line of an OBJ is named, not guessed at") {
    AssetFolder files;
    for (const char* line :
         {"v 1,5 0 0", "v 1 2", "v 1 nan 0", "vn 0 1", "f 1 2", "f 1 2 5", "f 0 1 2", "f 1 2 -5",
          "f 1/9 2/9 3/9", "f 1//2 2//2 3//2", "f 1/1/1/1 2 3", "f 1 2 99999999999", "f a b c"}) {
        INFO(std::string(line));
        files.write("m.obj", square_obj + line);
        CHECK(!files.mesh("m.obj"));
        CHECK(files.code == "bad_asset");
        CHECK(files.message_contains("line 12"));
    }
    for (const char* text :
         {"", "v 0 0 0\nv 1 0 0\nl 1 2", "v 0 0 0\nf 1 1 1", "v 1e300 0 0\nv 0 1 0\nv 0 0 1\nf 1 2 3"})
        CHECK_THROWS_AS(decode_obj(text, {}), AssetError);
}

TEST_CASE("every truncation of an OBJ is refused, unless whole faces are left") {
    const size_t first_whole_face = square_obj.find("3/3/1") + 1;
    for (size_t size = 0; size < square_obj.size(); ++size) {
        INFO(size);
        try {
            const Mesh mesh = decode_obj(square_obj.substr(0, size), {});
            CHECK(size >= first_whole_face);
            CHECK(winding(mesh, 0) == near(Vec(0, 0, 3)));
        } catch (const AssetError& error) {
            CHECK(error.kind == AssetError::Kind::damaged);
        }
    }
}

TEST_CASE("an OBJ takes colours and a texture from its material library, and all three files are watched") {
    AssetFolder files;
    files.write("m.obj", "mtllib my paints.mtl\nusemtl wood\n" + square_obj + "usemtl red\nf 1 2 3\n");
    CHECK(!files.mesh("m.obj"));
    CHECK(files.code == "missing_asset");
    CHECK(files.message_contains("my paints.mtl"));

    files.write("my paints.mtl", "newmtl red\r\nKd 0.5 0 0\r\nnewmtl wood\r\nmap_Kd oak grain.png\r\n");
    CHECK(!files.mesh("m.obj"));
    CHECK(files.paths ==
          std::set{files.path("m.obj"), files.path("my paints.mtl"), files.path("oak grain.png")});

    files.write("oak grain.png", one_pixel_png({0, 255, 0, 255}));
    const auto mesh = files.mesh("m.obj");
    REQUIRE(mesh);
    CHECK(Vec(texel(*mesh->texture, 0, 0)) == near(Vec(0, 1, 0)));
    CHECK(mesh->colors.front() == std::array<float, 4>{1, 1, 1, 1});
    CHECK(mesh->colors.back() == std::array<float, 4>{0.5, 0, 0, 0});

    files.write("my paints.mtl", "newmtl red\nmap_Kd a.png\nnewmtl wood\nmap_Kd b.png\n");
    CHECK(!files.mesh("m.obj"));
    CHECK(files.message_contains("more than one"));
}

// A unit square in XY, facing +Z: positions, then texture coordinates as bytes, then indices.
const std::string square_buffer = bytes_of<float>({0, 0, 0, 1, 0, 0, 0, 1, 0, 1, 1, 0}) +
                                  bytes_of<uint8_t>({0, 255, 255, 255, 0, 0, 255, 0}) +
                                  bytes_of<uint16_t>({0, 1, 2, 2, 1, 3});

Document square_gltf() {
    return Document::parse(R"({
        "asset": {"version": "2.0"}, "scenes": [{"nodes": [0]}], "nodes": [{"children": [1]}, {"mesh": 0}],
        "meshes": [{"primitives": [{"attributes": {"POSITION": 0, "TEXCOORD_0": 1}, "indices": 2}]}],
        "buffers": [{"byteLength": 68}], "bufferViews": [{"buffer": 0, "byteLength": 68}],
        "accessors": [
            {"bufferView": 0, "componentType": 5126, "type": "VEC3", "count": 4},
            {"bufferView": 0, "byteOffset": 48, "componentType": 5121, "normalized": true, "type": "VEC2", "count": 4},
            {"bufferView": 0, "byteOffset": 56, "componentType": 5123, "type": "SCALAR", "count": 6}]})");
}

std::string glb(const Document& document, std::string buffer = square_buffer) {
    std::string json = document.dump();
    json.resize((json.size() + 3) / 4 * 4, ' ');
    buffer.resize((buffer.size() + 3) / 4 * 4);
    const auto size = [](const std::string& chunk) { return static_cast<uint32_t>(chunk.size()); };
    return "glTF" + bytes_of<uint32_t>({2, 28 + size(json) + size(buffer), size(json)}) + "JSON" + json +
           bytes_of<uint32_t>({size(buffer)}) + std::string("BIN\0", 4) + buffer;
}

// The square, with the values at some JSON Pointers replaced.
Document square_with(const std::vector<std::pair<const char*, const char*>>& changes) {
    Document document = square_gltf();
    for (const auto& [pointer, value] : changes)
        document[Document::json_pointer(pointer)] = Document::parse(value);
    return document;
}

TEST_CASE("glTF nodes place their meshes, and a mirrored one still faces outward") {
    const Mesh turned = decode_gltf(glb(square_with({{"/nodes/0/translation", "[0, 5, 0]"},
                                                     {"/nodes/0/rotation", "[0, 0.70710678, 0, 0.70710678]"},
                                                     {"/nodes/1/scale", "[2, 3, 1]"}})),
                                    {});
    CHECK(vec(turned.low) == near(Vec(0, 5, -2)));
    CHECK(vec(turned.high) == near(Vec(0, 8, 0)));
    CHECK(vec(turned.normals[0]) == near(Vec(1, 0, 0)));
    CHECK(turned.uvs[1] == std::array<float, 2>{1, 1});

    const Mesh mirrored =
        decode_gltf(glb(square_with({{"/nodes/1/matrix", "[-1,0,0,0, 0,1,0,0, 0,0,1,0, 0,0,7,1]"}})), {});
    CHECK(vec(mirrored.low) == near(Vec(-1, 0, 7)));
    CHECK(winding(mirrored, 0) == near(Vec(0, 0, 1)));
}

TEST_CASE("glTF strips and fans become triangles") {
    const auto unindexed = [](int mode) {
        Document document = square_gltf();
        document["meshes"][0]["primitives"][0] = {{"attributes", {{"POSITION", 0}}}, {"mode", mode}};
        return decode_gltf(glb(document), {});
    };
    CHECK(winding(unindexed(5), 0) + winding(unindexed(5), 3) == near(Vec(0, 0, 2)));
    CHECK(corner(unindexed(6), 3) == near(Vec(0)));
    CHECK(corner(unindexed(6), 5) == near(Vec(1, 1, 0)));
}

TEST_CASE("a glTF's buffer and texture may lie beside it or inside it") {
    const std::string png = one_pixel_png({255, 0, 0, 0});
    Document document = square_with({{"/buffers/0/uri", R"("square%20data.bin")"},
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
    CHECK(texel(*mesh->texture, 0, 0) == glm::dvec4(1, 0, 0, 1)); // An opaque material ignores alpha.

    document["materials"][0]["alphaMode"] = "MASK";
    document["buffers"][0] = {{"byteLength", 68 + png.size()}};
    document["bufferViews"][1] = {{"buffer", 0}, {"byteOffset", 68}, {"byteLength", png.size()}};
    document["images"][0] = {{"bufferView", 1}};
    CHECK(texel(*decode_gltf(glb(document, square_buffer + png), {}).texture, 0, 0).a == 0);
}

TEST_CASE("a glTF that points outside itself is refused") {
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
             {"/extensionsRequired", R"(["KHR_draco_mesh_compression"])"},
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
    Document document = square_with({{"/buffers/0/byteLength", "120000"},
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

CORPUS_TEST("the meshes of the corpus load, and face outward") {
    AssetFolder files;
    for (const auto& kind : {std::pair("meshes-kenney", ".glb"), std::pair("meshes-spot", ".obj")}) {
        const std::string folder = corpus_folder(kind.first);
        for (const std::string& path : files_in(folder, kind.second)) {
            INFO(path);
            const auto mesh = files.mesh(path_text(std::filesystem::relative(path, files.path())));
            REQUIRE(mesh);
            CHECK(volume(*mesh) > 0);
            CHECK((mesh->texture != nullptr) == path.ends_with(".glb"));
        }
    }
}

} // namespace
} // namespace mote::test
