#include "api_c/handles.hpp"

using namespace mote::c_api;

#ifdef MOTE_HAS_GL

mote_status mote_gl_renderer_create(mote_gl_function (*loader)(const char* name),
                                    mote_gl_renderer** renderer) {
    return guarded(
        [&] { *renderer = new mote_gl_renderer{mote::GlRenderer(non_null(loader, "the function"))}; },
        renderer);
}

void mote_gl_renderer_free(mote_gl_renderer* renderer) { delete renderer; }

mote_status mote_gl_renderer_make_world(const mote_gl_renderer* renderer, int threads, const char* backend,
                                        mote_world** world) {
    return guarded(
        [&] { *world = new mote_world{deref(renderer).renderer.make_world(to_options(threads, backend))}; },
        world);
}

mote_status mote_gl_renderer_set_restore_state(mote_gl_renderer* renderer, int is_enabled) {
    return guarded([&] { deref(renderer).renderer.set_restore_state(is_enabled != 0); });
}

mote_status mote_gl_renderer_draw(mote_gl_renderer* renderer, mote_world* world, const float view[16],
                                  const float projection[16]) {
    return guarded([&] { deref(renderer).renderer.draw(deref(world).world, {view, projection}); });
}

mote_status mote_gl_renderer_prepare(mote_gl_renderer* renderer, mote_world* world, const mote_effect* effect,
                                     int* is_ready) {
    return guarded(
        [&] { *is_ready = deref(renderer).renderer.prepare(deref(world).world, valid(effect)) ? 1 : 0; },
        is_ready);
}

#else

mote_status mote_gl_renderer_create(mote_gl_function (* /*loader*/)(const char* name),
                                    mote_gl_renderer** renderer) {
    return guarded([] { throw std::runtime_error("this library was built without OpenGL"); }, renderer);
}

void mote_gl_renderer_free(mote_gl_renderer* /*renderer*/) {}

mote_status mote_gl_renderer_make_world(const mote_gl_renderer* /*renderer*/, int /*threads*/,
                                        const char* /*backend*/, mote_world** world) {
    return guarded([] { throw std::invalid_argument("there is no renderer without OpenGL"); }, world);
}

mote_status mote_gl_renderer_set_restore_state(mote_gl_renderer* /*renderer*/, int /*is_enabled*/) {
    return fail(MOTE_INVALID_ARGUMENT, "there is no renderer without OpenGL");
}

mote_status mote_gl_renderer_draw(mote_gl_renderer* /*renderer*/, mote_world* /*world*/,
                                  const float* /*view*/, const float* /*projection*/) {
    return fail(MOTE_INVALID_ARGUMENT, "there is no renderer without OpenGL");
}

mote_status mote_gl_renderer_prepare(mote_gl_renderer* /*renderer*/, mote_world* /*world*/,
                                     const mote_effect* /*effect*/, int* is_ready) {
    return guarded([] { throw std::invalid_argument("there is no renderer without OpenGL"); }, is_ready);
}

#endif
