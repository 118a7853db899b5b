#include "support/harness.hpp"

namespace mote::test {
namespace {

std::string renderer_codes(const std::string& render, const std::string& members = R"("rate": 1)") {
    return codes_of(one_emitter(members + R"(, "render": )" + render));
}

TEST_CASE("conflicting renderer keys are errors") {
    for (const char* render :
         {R"({"sort": false, "sort_by": "age"})", R"({"blend": "additive", "alpha_test": 0.5})",
          R"({"soft": 1, "blend": "opaque"})", R"({"soft": 1, "alpha_test": 0.5})",
          R"({"distortion": 1, "lit": true})", R"({"distortion": 1, "blend": "additive"})",
          R"({"type": "sphere", "texture": "builtin:disc", "material": {"texture": "builtin:disc"}})"}) {
        INFO(std::string(render));
        CHECK(renderer_codes(render) == "conflicting_keys");
    }
}

TEST_CASE("renderer keys that have no effect get a warning") {
    for (const char* render :
         {R"({"stretch": 1})", R"({"axis": [1, 0, 0]})", R"({"blend": "opaque", "order": 1})",
          R"({"facing": "axis", "normal": [1, 0, 0]})"}) {
        INFO(std::string(render));
        CHECK(renderer_codes(render) == "no_effect");
    }
}

TEST_CASE("a flipbook must fit its grid, its texture and the limit") {
    CHECK(renderer_codes(R"({"flipbook": {"grid": [16, 16]}})").empty());
    CHECK(renderer_codes(R"({"flipbook": {}})") == "missing_key");
    CHECK(renderer_codes(R"({"flipbook": {"grid": [2, 2], "frames": 5}})") == "out_of_range");
    CHECK(renderer_codes(R"({"flipbook": {"grid": [17, 16]}})") == "limit_exceeded");
    CHECK(renderer_codes(R"({"flipbook": {"grid": [2, 2]}, "texture": "builtin:square"})") == "out_of_range");
}

TEST_CASE("a surface needs a grid and a burst") {
    const std::string bursts = R"("bursts": [{"count": 100}])";
    CHECK(renderer_codes(R"("surface")", bursts + R"(, "shape": "grid")").empty());
    CHECK(renderer_codes(R"("surface")", bursts) == "conflicting_keys");
    CHECK(renderer_codes(R"("surface")", bursts + R"(, "shape": {"type": "grid", "count": [9, 1]})") ==
          "conflicting_keys");
    CHECK(renderer_codes(R"("surface")", R"("rate": 9, "shape": "grid")") == "conflicting_keys");
    CHECK(renderer_codes(R"({"type": "surface", "sort": true})", bursts + R"(, "shape": "grid")") ==
          "no_effect");
}

TEST_CASE("a renderer's missing file or invalid variable is reported once") {
    CHECK(renderer_codes(R"("mesh")") == "missing_key");
    CHECK(renderer_codes(R"({"type": "mesh", "file": "absent.obj"})") == "missing_asset");
    CHECK(renderer_codes(R"({"type": "sphere", "texture": "absent.png"})") == "missing_asset");
    CHECK(renderer_codes(R"({"type": "trail", "width": "alnog"})") == "unknown_name");
    CHECK(renderer_codes(R"({"scale": "along"})") == "misplaced_name");
}

} // namespace
} // namespace mote::test
