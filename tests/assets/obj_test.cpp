#include "assets/mesh_samples.hpp"

#include <fmt/core.h>

namespace mote::test {
namespace {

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

TEST_CASE("an OBJ reads the same in any text encoding and with any line endings") {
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

TEST_CASE("an invalid OBJ line is an error that gives the line number") {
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
    CHECK(Vec(texel(*mesh->parts.at(0).texture, 0, 0)) == near(Vec(0, 1, 0)));
    CHECK(mesh->colors.front() == std::array<float, 4>{1, 1, 1, 1});
    CHECK(mesh->colors.back() == std::array<float, 4>{0.5, 0, 0, 0});
}

TEST_CASE("an OBJ has one part for each texture, and each material keeps its colour") {
    AssetFolder files;
    files.write("red.png", one_pixel_png({255, 0, 0, 255}));
    files.write("more/red.png", one_pixel_png({0, 0, 255, 255})); // It has the same name, but is blue.
    files.write("a.mtl", "newmtl Material #1\nmap_Kd red.png\nnewmtl Material #2\nKd 0 0.5 0\n"
                         "newmtl again\nKd 0 0 0\nmap_Kd red.png\n");
    files.write("more/b.mtl", "newmtl other paint\nmap_Kd red.png\n");
    std::string text = "mtllib a.mtl more/b.mtl\n";
    int z = 0;
    for (const char* name : {"Material #1", "other paint", "Material #2", "again # comment", "other paint"}) {
        text += fmt::format("usemtl {0}\nv 0 0 {1}\nv 1 0 {1}\nv 0 1 {1}\nf -3 -2 -1\n", name, z);
        ++z;
    }
    files.write("m.obj", text);
    const auto mesh = files.mesh("m.obj");
    REQUIRE(mesh);
    REQUIRE(mesh->parts.size() == 2);
    CHECK(mesh->parts[0].index_count + mesh->parts[1].index_count == 15);

    const std::array expected{Vec(1, 0, 0), Vec(0, 0, 1), Vec(0, 0.5, 0), Vec(1, 0, 0), Vec(0, 0, 1)};
    for (const MeshPart& part : mesh->parts)
        for (uint32_t i = part.first_index; i < part.first_index + part.index_count; ++i)
            CHECK(base_color(*mesh, part, i) == near(expected.at(static_cast<size_t>(corner(*mesh, i).z))));
}

TEST_CASE("the options of map_Kd clamp, scale and offset the texture") {
    const Mesh mesh = decode_obj("mtllib m.mtl\nusemtl m\n" + square_obj, [](const std::string& path) {
        return path == "m.mtl" ? "newmtl m\nmap_Kd -clamp on -s 2 4 1 -o 0.5 0.25 0 a.png\n"
                               : one_pixel_png({});
    });
    CHECK(mesh.parts.at(0).sampler.wrap_u == TextureSampler::Wrap::clamp);
    CHECK(mesh.parts.at(0).sampler.wrap_v == TextureSampler::Wrap::clamp);
    for (size_t i = 0; i < 4; ++i)
        CHECK(mesh.uvs[i] ==
              std::array{mesh.positions[i][0] + 0.5F, 0.75F - 4 * mesh.positions[i][1] / 1.5F});
}

// Returns the square with one material. Only the image "maps/my map #1.png" exists.
Mesh square_with_material(const std::string& statements) {
    return decode_obj("mtllib maps/m.mtl\nusemtl m\n" + square_obj, [&](const std::string& path) {
        if (path != "maps/m.mtl" && path != "maps/my map #1.png")
            throw AssetError("does not exist", AssetError::Kind::missing);
        return path == "maps/m.mtl" ? "newmtl m\n" + statements : one_pixel_png({});
    });
}

TEST_CASE("Kd is a colour or a grey, and a material without one is white") {
    for (const auto& [statements, color] : std::vector<std::pair<std::string, std::array<float, 4>>>{
             {"Kd 0.5", {0.5, 0.5, 0.5, 0}},
             {"\tkd .5 +.25 0 1 # Red", {0.5, 0.25, 0, 0}},
             {"Ns 10\nmap_Kd ", {1, 1, 1, 0}},
             {"Kd spectral a.rfl", {1, 1, 1, 0}}})
        CHECK(square_with_material(statements).colors.at(0) == color);
}

TEST_CASE("map_Kd finds its file after any options, in quotes, or by the name in a foreign absolute path") {
    for (const char* line :
         {"map_kd my map #1.png", R"(map_Kd "my map #1.png" )", "map_Kd -s 1 my map #1.png",
          "map_Kd -bm 0.5 -mm 0 1 -s 1 1 -t 2 3 4 -blendu off my map #1.png",
          R"(map_Kd C:\Users\artist\my map #1.png)", "map_Kd /home/artist/my map #1.png"}) {
        INFO(std::string(line));
        const Mesh mesh = square_with_material(line);
        CHECK(mesh.parts.at(0).texture != nullptr);
        CHECK(mesh.uvs == decode_obj(square_obj, {}).uvs);
    }
    CHECK_THROWS_AS(square_with_material("map_Kd elsewhere/my map #1.png"), AssetError);
}

TEST_CASE("without -clamp, an OBJ's texture repeats only along an axis that is tiled") {
    const TextureSampler sampler = square_with_material("map_Kd -s 1 2 my map #1.png").parts.at(0).sampler;
    CHECK(sampler.wrap_u == TextureSampler::Wrap::clamp);
    CHECK(sampler.wrap_v == TextureSampler::Wrap::repeat);
}

TEST_CASE("an invalid MTL line is an error that names the file and the line") {
    AssetFolder files;
    files.write("m.obj", "mtllib m.mtl\nusemtl m\n" + square_obj);
    for (const char* line : {"Kd 0,5 0,5 0,5", "Kd 1 1", "Kd", "Kd nan 0 0", "map_Kd -s 1,5 1,5 a.png"}) {
        INFO(std::string(line));
        files.write("m.mtl", std::string("newmtl m\n\n") + line);
        CHECK(!files.mesh("m.obj"));
        CHECK(files.message_contains(R"(line 3 of "m.mtl")"));
    }
}

TEST_CASE("textures that are over the limit together are refused from their headers") {
    // The header claims 16384 x 16384 pixels, which is 2 GiB. Decoding the file would report that it is
    // corrupt.
    std::string png = one_pixel_png({}).replace(16, 8, std::string("\0\0\x40\0\0\0\x40\0", 8));
    png.resize(40'000);
    AssetFolder files;
    files.write("a.png", png);
    files.write("b.png", png);
    files.write("m.mtl", "newmtl a\nmap_Kd a.png\nnewmtl b\nmap_Kd b.png\n");
    files.write("m.obj", "mtllib m.mtl\nusemtl a\n" + square_obj + "usemtl b\nf 1 2 3\n");
    CHECK(!files.mesh("m.obj"));
    CHECK(files.code == "limit_exceeded");
    CHECK(files.message_contains("has textures"));
}

} // namespace
} // namespace mote::test
