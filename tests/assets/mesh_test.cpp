#include "assets/builtin_meshes.hpp"
#include "assets/mesh_samples.hpp"
#include "format/files.hpp"

#include <numbers>

namespace mote::test {
namespace {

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

TEST_CASE("by default a texture repeats only along an axis that is tiled or closes on itself") {
    const auto repeats = [](const UvRanges& ranges, double tiling = 1) {
        const TextureSampler sampler = default_sampler(ranges, tiling);
        return std::string(sampler.wrap_u == TextureSampler::Wrap::repeat ? "u" : "") +
               (sampler.wrap_v == TextureSampler::Wrap::repeat ? "v" : "");
    };
    for (const auto& shape : std::map<std::string, std::string>{{"plane", ""},
                                                                {"box", ""},
                                                                {"sphere", "u"},
                                                                {"cylinder", "u"},
                                                                {"cone", "u"},
                                                                {"torus", "uv"}}) {
        INFO(shape.first);
        CHECK(repeats(builtin_mesh("builtin:" + shape.first)->uv_ranges) == shape.second);
        CHECK(repeats(builtin_mesh("builtin:" + shape.first)->uv_ranges, 2) == "uv");
    }
    const Mesh mesh =
        decode_obj("v 0 0 0\nv 1 0 0\nv 0 1 0\nvt 0 0\nvt 3 0\nvt 0 1.000001\nf 1/1 2/2 3/3", {});
    CHECK(repeats(mesh.uv_ranges) == "u");
    CHECK(repeats(mesh.uv_ranges, 0.25).empty());
    CHECK(repeats({{{0, 1}, {-0.5, 0.5}}}) == "v");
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
            CHECK((mesh->parts.at(0).texture != nullptr) == path.ends_with(".glb"));
        }
    }
}

} // namespace
} // namespace mote::test
