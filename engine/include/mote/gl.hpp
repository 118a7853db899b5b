// Draws Mote's effects in a host's OpenGL context. It includes no OpenGL header.
#pragma once

#include "mote/mote.hpp"

namespace mote::inline v1 {

// The context must be of OpenGL 3.3 or later. It must be current for each call, for each call to a world
// that the renderer has made and to its instances, and when they are destroyed. Every call leaves the
// context's state as it found it, though one that allocates takes a pending glGetError.
class GlRenderer {
public:
    using Function = void (*)();

    // `find` is such as glfwGetProcAddress. Any function that takes a name and returns an address will
    // do.
    template <class Find>
    explicit GlRenderer(Find find)
        : GlRenderer(Loader{[&](const char* name) { return reinterpret_cast<Function>(find(name)); }}) {}
    ~GlRenderer();
    GlRenderer(GlRenderer&& other) noexcept;
    GlRenderer& operator=(GlRenderer&& other) noexcept;

    // One whose emitters may be simulated on the GPU. It can draw a plain World too.
    World make_world(const WorldOptions& options = {}) const;

    // Into the bound framebuffer and viewport, tested against its depth, scissor and stencil. A
    // framebuffer of floats, or one that encodes sRGB itself, gets linear light; any other gets sRGB. An
    // effect's `scene` gives its lit particles their light, and is not drawn.
    void draw(World& world, const Camera& camera);

private:
    struct Loader {
        std::function<Function(const char*)> find;
    };
    explicit GlRenderer(const Loader& loader);

    struct State;
    std::unique_ptr<State> state_;
};

} // namespace mote::inline v1
