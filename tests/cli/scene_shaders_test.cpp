#include "gl/shader_source.hpp"
#include "support/harness.hpp"
#include "support/process.hpp"

namespace mote::test {
namespace {

// A software driver accepts GLSL that others refuse, so the reference compiler has a say.
TEST_CASE("the shaders of the scene compile and link as GLSL 3.30") {
    const TemporaryFolder folder;
    for (const std::string name :
         {"object", "sky", "sky_painted", "sky_panorama", "bloom_shrink", "bloom_grow", "encode", "recode"}) {
        const char* const vertex = name == "object" ? "render/object.vert" : "render/screen.vert";
        const Outcome outcome =
            run({"glslangValidator", "-l", folder.write("s.vert", gl::shader_source(vertex)),
                 folder.write("s.frag", gl::shader_source("render/" + name + ".frag"))});
        INFO(name, "\n", outcome.output);
        CHECK(outcome.status == 0);
    }
}

} // namespace
} // namespace mote::test
