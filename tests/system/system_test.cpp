#include "format/files.hpp"
#include "support/gl_harness.hpp"
#include "support/process.hpp"
#include "system/child_process.hpp"
#include "system/core_window.hpp"

#include <glad/gl.h>

#define GLFW_INCLUDE_NONE
#include <GLFW/glfw3.h>

#include <future>

namespace mote::test {
namespace {

TEST_CASE("a child process receives all of its input, and its arguments unchanged") {
    const TemporaryFolder folder;
    const std::string copy = folder.path("a b; $(c) 'é'");
    std::vector<uint8_t> bytes(300'000); // More than a pipe holds.
    for (size_t i = 0; i < bytes.size(); ++i)
        bytes[i] = static_cast<uint8_t>(i % 251);
    system::ChildProcess child({"dd", "status=none", "of=" + copy});
    CHECK(child.write(bytes));
    CHECK(child.finish());
    CHECK((read_file(copy, 1 << 20).bytes == std::string(bytes.begin(), bytes.end())));

    system::ChildProcess failing({"false"});
    CHECK(!failing.write(bytes));
    CHECK(!failing.finish());
    CHECK_THROWS_AS(system::ChildProcess({folder.path("missing")}), std::system_error);
}

TEST_CASE("a Windows command line doubles only the backslashes that come before a quotation mark") {
    CHECK(system::windows_command_line({"a b", "", R"(c:\d\\e)", R"(f\)", R"(g"h)", R"(i\"j)"}) ==
          R"("a b" "" "c:\d\\e" "f\\" "g\"h" "i\\\"j")");
}

TEST_CASE("EGL and window contexts are forward-compatible core profiles") {
    check_gl_errors(); // Makes the shared context current.
    GLint flags = 0, profile = 0;
    glGetIntegerv(GL_CONTEXT_FLAGS, &flags);
    glGetIntegerv(GL_CONTEXT_PROFILE_MASK, &profile);
    CHECK((flags & GL_CONTEXT_FLAG_FORWARD_COMPATIBLE_BIT) != 0);
    CHECK(profile == GL_CONTEXT_CORE_PROFILE_BIT);

    std::async(std::launch::async,
               [] { // Another thread, so that the shared context stays current on this one.
                   const system::OpenedWindow window =
                       system::open_core_window(1, 1, system::WindowUse::hidden);
                   CHECK(window.missing.empty());
                   if (window.handle == nullptr)
                       return;
                   CHECK(glfwGetWindowAttrib(window.handle, GLFW_OPENGL_FORWARD_COMPAT) == GLFW_TRUE);
                   CHECK(glfwGetWindowAttrib(window.handle, GLFW_OPENGL_PROFILE) == GLFW_OPENGL_CORE_PROFILE);
                   CHECK(glfwGetWindowAttrib(window.handle, GLFW_VISIBLE) == GLFW_FALSE);
                   glfwDestroyWindow(window.handle);
               })
        .get();
}

TEST_CASE("without EGL a hidden window renders the same picture, and with neither the error names the fix") {
    const TemporaryFolder folder;
    const auto render = [&](std::vector<std::string> call, const std::string& name) {
        call.insert(call.begin(), "env");
        call.insert(call.end(), {program_path("mote"), "render", source_path("effects/sparks.json"), "-o",
                                 folder.path(name), "--size", "48x32", "--time", "0.5", "--backend", "gpu"});
        return run(call);
    };
    REQUIRE(render({}, "egl.png").status == 0);
    folder.write("libEGL.so.1", ""); // An empty library fails to load, as a missing one does.
    for (const std::string& no_egl :
         {"__EGL_VENDOR_LIBRARY_FILENAMES=" + folder.path("none.json"), "LD_LIBRARY_PATH=" + folder.path()}) {
        INFO(no_egl);
        const Outcome hidden = render({no_egl}, "window.png");
        CHECK_MESSAGE(hidden.status == 0, hidden.errors);
        CHECK((read_file(folder.path("window.png"), 1 << 20).bytes ==
               read_file(folder.path("egl.png"), 1 << 20).bytes));

        const Outcome neither = render({"-u", "DISPLAY", "-u", "WAYLAND_DISPLAY", no_egl}, "none.png");
        CHECK(neither.status == 2);
        for (const char* part : {"EGL", "a display", "libegl-mesa0"})
            CHECK_MESSAGE(contains(neither.errors, part), neither.errors);
    }
}

} // namespace
} // namespace mote::test
