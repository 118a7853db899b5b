#include "support/statistics.hpp"

#include <fmt/core.h>

namespace mote::test {
namespace {

std::vector<ParticleState> spawn_on_mesh(const std::string& file, const std::string& scale, int count,
                                         const std::string& path = "test.json") {
    return Run(one_emitter(fmt::format(R"("bursts": [{{"count": {}}}], "direction": "outward", "speed": 1,
                                          "shape": {{"type": "mesh", "file": "{}", "scale": {}}})",
                                       count, file, scale),
                           R"("parameters": {"k": {"default": 1}})"),
               path)
        .at(0);
}

BACKEND_TEST("outward points away from a mesh under every mirrored scale") {
    for (const char* scale : {"[-1, 1, 1]", "[-1, -2, 1]", "-2", R"("-k")", R"(["k", "-2 * k", 1])",
                              R"json(["random(-1, 1)", 1, "random(-1, 1)"])json"}) {
        INFO(std::string(scale));
        for (const ParticleState& p : spawn_on_mesh("builtin:box", scale, 60))
            REQUIRE(dot(velocity(p), position(p)) > 0);
    }
}

SLOW_BACKEND_TEST("emission from a mesh is even by area under a non-uniform scale, constant or not") {
    // The first triangle faces X. The second is oblique, with its corners on the three axes.
    const TemporaryFolder folder;
    folder.write("two.obj", "v 0 0 0\nv 0 -1 0\nv 0 0 -1\nv 1 0 0\nv 0 1 0\nv 0 0 1\nf 1 2 3\nf 4 5 6\n");
    for (const char* scale : {"[-1, 2, 3]", R"(["-k", 2, "3 * k"])", R"(["-1 - id * 1e-9", 2, 3])"}) {
        INFO(std::string(scale));
        // The scaled areas are 3 and 3.5. Without the rejection step, the first would get 6 / 17 of the
        // particles.
        const auto points = spawn_on_mesh("two.obj", scale, 8000, folder.path("e.json"));
        CHECK(mean(points, [](const auto& p) { return p.position[1] < 0; }) == near(3 / 6.5, 0.02));
        for (size_t i = 0; i < 50; ++i)
            REQUIRE(velocity(points[i]) ==
                    near(points[i].position[1] < 0 ? Vec(-1, 0, 0) : Vec(-6, 3, 2) / 7.0));
    }
}

SLOW_BACKEND_TEST("a mesh that is scaled flat emits from the faces that keep an area") {
    for (const char* scale : {"[1, 0, 1]", R"([1, "k - 1", 1])"}) {
        const auto points = spawn_on_mesh("builtin:box", scale, 2000);
        CHECK(is_uniform(points, [](const auto& p) { return p.position[0] + 0.5; }));
        CHECK(mean(points, [](const auto& p) { return std::abs(p.velocity[1]); }) == near(1));
    }
}

} // namespace
} // namespace mote::test
