#include "system/egl_context.hpp"

#include "gl/device.hpp"

#define EGL_NO_X11
#include <EGL/egl.h>
#include <EGL/eglext.h>
#include <dlfcn.h>

#include <array>
#include <string_view>
#include <vector>

namespace mote::system {
namespace {

// The library is loaded at run time and never unloaded, so that the program also starts on a machine without
// it.
struct Egl {
    void* library = dlopen("libEGL.so.1", RTLD_NOW | RTLD_LOCAL);
    bool is_complete = library != nullptr;

    void* find(const char* name) {
        void* const function = is_complete ? dlsym(library, name) : nullptr;
        is_complete = function != nullptr;
        return function;
    }

#define MOTE_EGL_FUNCTION(name) decltype(&::name) name = reinterpret_cast<decltype(&::name)>(find(#name))
    MOTE_EGL_FUNCTION(eglBindAPI);
    MOTE_EGL_FUNCTION(eglCreateContext);
    MOTE_EGL_FUNCTION(eglDestroyContext);
    MOTE_EGL_FUNCTION(eglGetPlatformDisplay);
    MOTE_EGL_FUNCTION(eglGetProcAddress);
    MOTE_EGL_FUNCTION(eglInitialize);
    MOTE_EGL_FUNCTION(eglMakeCurrent);
    MOTE_EGL_FUNCTION(eglQueryString);
#undef MOTE_EGL_FUNCTION
};

// Returns Mesa's surfaceless platform and each device. NVIDIA's driver offers only devices.
std::vector<EGLDisplay> headless_displays(const Egl& egl) {
    std::vector<EGLDisplay> displays{
        egl.eglGetPlatformDisplay(EGL_PLATFORM_SURFACELESS_MESA, EGL_DEFAULT_DISPLAY, nullptr)};
    const auto query_devices =
        reinterpret_cast<PFNEGLQUERYDEVICESEXTPROC>(egl.eglGetProcAddress("eglQueryDevicesEXT"));
    std::array<EGLDeviceEXT, 8> devices{};
    EGLint count = 0;
    if (query_devices != nullptr && query_devices(devices.size(), devices.data(), &count) == EGL_TRUE) {
        for (EGLint i = 0; i < count; ++i) {
            EGLDisplay display =
                egl.eglGetPlatformDisplay(EGL_PLATFORM_DEVICE_EXT, devices[static_cast<size_t>(i)], nullptr);
            // Where that driver is installed, Mesa's platform would only offer software.
            const bool is_nvidia = egl.eglInitialize(display, nullptr, nullptr) == EGL_TRUE &&
                                   std::string_view(egl.eglQueryString(display, EGL_VENDOR)) == "NVIDIA";
            displays.insert(is_nvidia ? displays.begin() : displays.end(), display);
        }
    }
    return displays;
}

std::shared_ptr<void> context_on(const Egl& egl, EGLDisplay display, gl::Api api, bool debug) {
    const bool is_desktop = api == gl::Api::gl;
    if (display == EGL_NO_DISPLAY || egl.eglInitialize(display, nullptr, nullptr) != EGL_TRUE ||
        egl.eglBindAPI(is_desktop ? EGL_OPENGL_API : EGL_OPENGL_ES_API) != EGL_TRUE)
        return nullptr;
    // The display is left initialised: it is shared with any other user of EGL in the process.
    const auto close = [egl, display](EGLContext context) {
        egl.eglMakeCurrent(display, EGL_NO_SURFACE, EGL_NO_SURFACE, EGL_NO_CONTEXT);
        egl.eglDestroyContext(display, context);
    };
    for (EGLint major = is_desktop ? 4 : 3; major >= 3; --major) {
        std::vector<EGLint> attributes{EGL_CONTEXT_MAJOR_VERSION, major,
                                       EGL_CONTEXT_MINOR_VERSION, is_desktop ? 3 : 0,
                                       EGL_CONTEXT_OPENGL_DEBUG,  debug ? EGL_TRUE : EGL_FALSE};
        if (is_desktop)
            attributes.insert(attributes.end(),
                              {EGL_CONTEXT_OPENGL_PROFILE_MASK, EGL_CONTEXT_OPENGL_CORE_PROFILE_BIT,
                               EGL_CONTEXT_OPENGL_FORWARD_COMPATIBLE, EGL_TRUE});
        attributes.push_back(EGL_NONE);
        EGLContext context =
            egl.eglCreateContext(display, EGL_NO_CONFIG_KHR, EGL_NO_CONTEXT, attributes.data());
        if (context == EGL_NO_CONTEXT)
            continue;
        std::shared_ptr<void> owner(context, close);
        if (egl.eglMakeCurrent(display, EGL_NO_SURFACE, EGL_NO_SURFACE, context) == EGL_TRUE)
            return owner;
    }
    return nullptr;
}

} // namespace

std::shared_ptr<void> open_egl_context(gl::Api api, bool debug) {
    static const Egl egl;
    if (!egl.is_complete)
        return nullptr;
    for (EGLDisplay display : headless_displays(egl)) {
        if (std::shared_ptr<void> context = context_on(egl, display, api, debug)) {
            gl::load_functions(egl.eglGetProcAddress);
            return context;
        }
    }
    return nullptr;
}

} // namespace mote::system
