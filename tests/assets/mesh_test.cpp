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
