#include "gl/context.hpp"

#include <glad/gl.h>

#define EGL_NO_X11
#include <EGL/egl.h>
#include <EGL/eglext.h>
#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <utility>

namespace mote::gl {
namespace {

std::string text_of(GLenum name) {
    const GLubyte* text = glGetString(name);
    return text != nullptr ? reinterpret_cast<const char*>(text) : "unknown";
}

// Mesa's surfaceless platform first, then each device, which is how NVIDIA's driver works without a display.
std::vector<EGLDisplay> headless_displays() {
    std::vector<EGLDisplay> displays{
        eglGetPlatformDisplay(EGL_PLATFORM_SURFACELESS_MESA, EGL_DEFAULT_DISPLAY, nullptr)};
    const auto query_devices =
        reinterpret_cast<PFNEGLQUERYDEVICESEXTPROC>(eglGetProcAddress("eglQueryDevicesEXT"));
    std::array<EGLDeviceEXT, 8> devices{};
    EGLint count = 0;
    if (query_devices != nullptr && query_devices(devices.size(), devices.data(), &count) == EGL_TRUE) {
        for (EGLint i = 0; i < count; ++i) {
            EGLDisplay display =
                eglGetPlatformDisplay(EGL_PLATFORM_DEVICE_EXT, devices[static_cast<size_t>(i)], nullptr);
            // Where that driver is installed, Mesa's platform would only offer software.
            const bool is_nvidia = eglInitialize(display, nullptr, nullptr) == EGL_TRUE &&
                                   std::string_view(eglQueryString(display, EGL_VENDOR)) == "NVIDIA";
            displays.insert(is_nvidia ? displays.begin() : displays.end(), display);
        }
    }
    return displays;
}

void GLAD_API_PTR collect_error(GLenum /*source*/, GLenum type, GLuint /*id*/, GLenum /*severity*/,
                                GLsizei /*length*/, const GLchar* message, const void* errors) {
    if (type == GL_DEBUG_TYPE_ERROR || type == GL_DEBUG_TYPE_UNDEFINED_BEHAVIOR)
        static_cast<std::vector<std::string>*>(const_cast<void*>(errors))->emplace_back(message);
}

} // namespace

void load_functions(Function (*find)(const char*)) {
    if (gladLoadGL(find) == 0 || GLAD_GL_VERSION_3_3 == 0)
        throw Unsupported("OpenGL 3.3 is needed, and this machine's driver is older");
}

GpuAbilities abilities() {
    GpuAbilities gpu;
    const std::string name = renderer_name();
    constexpr std::array software{"llvmpipe", "softpipe", "SwiftShader", "Software", "Basic Render"};
    gpu.is_software = std::any_of(software.begin(), software.end(),
                                  [&](const char* part) { return name.find(part) != std::string::npos; });
    GLint side = 0;
    glGetIntegerv(GL_MAX_TEXTURE_SIZE, &side);
    gpu.largest_side = static_cast<size_t>(side);
    if (GLAD_GL_VERSION_4_3 == 0) {
        gpu.no_compute = "compute shaders need OpenGL 4.3, and this machine has " + text_of(GL_VERSION);
        return gpu;
    }
    GLint64 largest = 0;
    glGetInteger64v(GL_MAX_SHADER_STORAGE_BLOCK_SIZE, &largest);
    gpu.largest_buffer = static_cast<size_t>(largest);
    return gpu;
}

std::string renderer_name() { return text_of(GL_RENDERER); }

void finish() { glFinish(); }

HeadlessContext::HeadlessContext(bool debug) {
    const std::vector<EGLDisplay> displays = headless_displays();
    if (std::none_of(displays.begin(), displays.end(),
                     [&](EGLDisplay display) { return open(display, debug); }))
        throw Unsupported("OpenGL 3.3 through EGL is needed, and no driver here offers it. Install your "
                          "graphics driver, or "
                          "Mesa for software rendering (on Debian: libegl-mesa0 and libgl1-mesa-dri)");
    load_functions(eglGetProcAddress);
    if (debug && GLAD_GL_KHR_debug != 0) {
        glEnable(GL_DEBUG_OUTPUT_SYNCHRONOUS);
        glDebugMessageCallback(collect_error, &errors_);
    }
}

bool HeadlessContext::open(void* display, bool debug) {
    if (display == EGL_NO_DISPLAY || eglInitialize(display, nullptr, nullptr) != EGL_TRUE ||
        eglBindAPI(EGL_OPENGL_API) != EGL_TRUE)
        return false;
    for (const EGLint major : {4, 3}) {
        // clang-format off
        const std::array<EGLint, 9> attributes{
            EGL_CONTEXT_MAJOR_VERSION, major,
            EGL_CONTEXT_MINOR_VERSION, 3,
            EGL_CONTEXT_OPENGL_PROFILE_MASK, EGL_CONTEXT_OPENGL_CORE_PROFILE_BIT,
            EGL_CONTEXT_OPENGL_DEBUG, debug ? EGL_TRUE : EGL_FALSE,
            EGL_NONE};
        // clang-format on
        context_ = eglCreateContext(display, EGL_NO_CONFIG_KHR, EGL_NO_CONTEXT, attributes.data());
        if (context_ == EGL_NO_CONTEXT)
            continue;
        display_ = display;
        if (eglMakeCurrent(display, EGL_NO_SURFACE, EGL_NO_SURFACE, context_) == EGL_TRUE)
            return true;
        eglDestroyContext(display, context_);
    }
    return false;
}

// The display is left initialised: it is shared with any other user of EGL in the process.
HeadlessContext::~HeadlessContext() {
    eglMakeCurrent(display_, EGL_NO_SURFACE, EGL_NO_SURFACE, EGL_NO_CONTEXT);
    eglDestroyContext(display_, context_);
}

std::vector<std::string> HeadlessContext::take_errors() {
    if (const GLenum error = glGetError(); error != GL_NO_ERROR && errors_.empty())
        errors_.push_back(fmt::format("OpenGL error {:#x}", error));
    return std::exchange(errors_, {});
}

} // namespace mote::gl
