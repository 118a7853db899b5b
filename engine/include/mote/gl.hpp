// Draws Mote's effects in a host's OpenGL context. It includes no OpenGL header.
#pragma once

#include "mote/mote.hpp"

namespace mote {
inline namespace v1 {

// A renderer for one context, which must support OpenGL 3.3, OpenGL ES 3.0 or later. The context must be
// current during every call on the renderer, on a world that it made and on that world's instances, including
// their destructors. Every call restores the context's state, except that a call that allocates consumes a
// pending glGetError.
//
// If the context is lost, create a new renderer in the new context, and draw the same worlds with it. Their
// GPU emitters replay to the current time. The old renderer draws nothing more, and may be destroyed at any
// time.
//
//     mote::GlRenderer renderer(glfwGetProcAddress);
//     mote::World world = renderer.make_world();
//     world.add(effect);
//     world.update(frame_seconds);
//     renderer.draw(world, camera);
class GlRenderer {
public:
    using Function = void (*)();

    // Loads OpenGL's functions and creates the renderer. `loader` returns a GL function's address from its
    // name, for example `glfwGetProcAddress`, and is not kept. Throws std::runtime_error if the context is
    // too old.
    template <class GetProcAddress>
    explicit GlRenderer(GetProcAddress loader)
        : GlRenderer(Loader{[&](const char* name) { return reinterpret_cast<Function>(loader(name)); }}) {}
    // Deletes the renderer's OpenGL objects. Worlds that it made stay valid.
    ~GlRenderer();
    // Takes over the other renderer, whose `draw` then throws std::invalid_argument.
    GlRenderer(GlRenderer&& other) noexcept;
    // Deletes this renderer's OpenGL objects, and takes over the other renderer.
    GlRenderer& operator=(GlRenderer&& other) noexcept;

    // Creates a world whose emitters may be simulated on the GPU. Throws std::invalid_argument for an unknown
    // back end or a negative thread count.
    World make_world(const WorldOptions& options = {}) const;

    // Chooses whether calls on this renderer and its worlds restore the context's state, which takes over 250
    // queries each time. It is on by default. If it is off, they keep only the bound framebuffers, the
    // viewport, the depth function, and whether the scissor test, the stencil test and sRGB conversion are
    // enabled. Texture and buffer bindings and the blend function are then left undefined, and other state
    // that Mote uses is left at OpenGL's defaults.
    void set_restore_state(bool is_enabled);

    // Does World::prepare, and compiles the effect's shaders for the bound framebuffer, which it does not
    // change. Each call compiles those of one emitter at most, and does not wait for a driver that compiles
    // in the background. Call it in each frame until it returns true. Throws as World::add and `draw` do.
    bool prepare(World& world, const Effect& effect);

    // Draws any world into the bound framebuffer and viewport, with the host's depth, scissor and stencil
    // tests. A float framebuffer, or one that encodes sRGB itself, receives linear colours; any other
    // receives sRGB. An effect's `scene` is not drawn, but its lights follow the instance and light its
    // particles, unless the world has lights of its own. Throws std::runtime_error if the driver fails to
    // compile a shader or to allocate.
    void draw(World& world, const Camera& camera);

private:
    struct Loader {
        std::function<Function(const char*)> find;
    };
    explicit GlRenderer(const Loader& loader);

    struct State;
    State& state() const;
    std::unique_ptr<State> state_;
};

} // namespace v1
} // namespace mote
