// The C API, implemented on top of the public C++ API.
#define MOTE_IMPLEMENTS_API
#include "mote/gl.hpp"
#include "mote/mote.h"

#include <algorithm>

namespace {

// Owns diagnostics, and the C structs that point into their strings.
struct DiagnosticList {
    std::vector<mote::Diagnostic> owned;
    std::vector<mote_diagnostic> views;

    void assign(std::vector<mote::Diagnostic> diagnostics) {
        views.clear();
        owned = std::move(diagnostics);
        for (const mote::Diagnostic& d : owned)
            views.push_back({d.is_error ? 1 : 0, d.line, d.column, d.code.c_str(), d.message.c_str(),
                             d.help.c_str(), d.path.c_str(), d.pointer.c_str(), d.text.c_str()});
    }
};

} // namespace

struct mote_effect {
    mote::Effect effect;
    DiagnosticList diagnostics;
    std::vector<const char*> emitter_names, parameter_names;
};
struct mote_world {
    mote::World world;
    DiagnosticList diagnostics;
};
struct mote_instance {
    mote::Instance instance;
};
#ifdef MOTE_HAS_GL
struct mote_gl_renderer {
    mote::GlRenderer renderer;
};
#endif

namespace {

struct InvalidEffect : std::runtime_error {
    using std::runtime_error::runtime_error;
};

// A fixed buffer, so that running out of memory can be reported too.
thread_local std::array<char, 2048> last_error{};

mote_status fail(mote_status status, std::string_view message) {
    size_t length = std::min(message.size(), last_error.size() - 1);
    while (length > 0 && length < message.size() &&
           (static_cast<unsigned char>(message[length]) & 0xC0U) == 0x80U)
        --length; // Never cuts inside a UTF-8 sequence.
    last_error[message.copy(last_error.data(), length)] = '\0';
    return status;
}

// Zeroes the output parameters, runs `call`, and converts any exception to a status.
template <class Call, class... Result>
mote_status guarded(const Call& call, Result*... results) noexcept {
    ((results != nullptr ? void(*results = {}) : void()), ...);
    if (!(static_cast<bool>(results) && ...))
        return fail(MOTE_INVALID_ARGUMENT, "an output parameter is null");
    try {
        call();
        return MOTE_OK;
    } catch (const InvalidEffect& error) {
        return fail(MOTE_INVALID_EFFECT, error.what());
    } catch (const std::invalid_argument& error) {
        return fail(MOTE_INVALID_ARGUMENT, error.what());
    } catch (const std::bad_alloc&) {
        return fail(MOTE_UNSUPPORTED, "there is not enough memory");
    } catch (const std::exception& error) {
        return fail(MOTE_UNSUPPORTED, error.what());
    } catch (...) {
        return fail(MOTE_UNSUPPORTED, "a callback threw an exception");
    }
}

template <class T>
T* non_null(T* pointer, const char* what) {
    if (pointer == nullptr)
        throw std::invalid_argument(std::string(what) + " is null");
    return pointer;
}

auto& deref(auto* handle) { return *non_null(handle, "the handle"); }

mote::FileReader to_reader(const mote_reader* reader) {
    if (reader == nullptr)
        return {};
    return [read = non_null(reader->read, "the reader's function"),
            user = reader->user](const std::string& path) -> std::optional<std::string> {
        const void* bytes = nullptr;
        size_t size = 0;
        if (read(user, path.c_str(), &bytes, &size) == 0 || (bytes == nullptr && size > 0))
            return {};
        return size > 0 ? std::string(static_cast<const char*>(bytes), size) : "";
    };
}

void require_valid(const mote::Effect& effect) {
    if (!effect)
        throw InvalidEffect(std::ranges::find_if(effect.diagnostics(), &mote::Diagnostic::is_error)->text);
}

void return_effect(const mote::Effect& effect, mote_effect** result) {
    auto handle = std::make_unique<mote_effect>(mote_effect{effect});
    handle->diagnostics.assign(effect.diagnostics());
    for (const std::string& name : effect.emitter_names())
        handle->emitter_names.push_back(name.c_str());
    for (const std::string& name : effect.parameter_names())
        handle->parameter_names.push_back(name.c_str());
    *result = handle.release();
    require_valid(effect);
}

template <class Items, class Pointer>
void return_list(const Items& items, Pointer* first, size_t* count) {
    *first = items.data();
    *count = items.size();
}

mote::Transform to_transform(const mote_transform* transform) {
    const mote_transform& t = *non_null(transform, "the transform");
    return {std::to_array(t.position), std::to_array(t.rotation), t.scale};
}

mote::WorldOptions to_options(int threads, const char* backend) {
    return {threads, backend != nullptr ? backend : "auto"};
}

} // namespace

const char* mote_last_error() { return last_error.data(); }
const char* mote_version() { return MOTE_VERSION; }

mote_status mote_effect_load(const char* path, const mote_reader* reader, mote_effect** effect) {
    return guarded(
        [&] { return_effect(mote::Effect::load(non_null(path, "the path"), to_reader(reader)), effect); },
        effect);
}

mote_status mote_effect_parse(const char* json, size_t size, const char* path, const mote_reader* reader,
                              mote_effect** effect) {
    return guarded(
        [&] {
            return_effect(mote::Effect::parse({non_null(json, "the text"), size},
                                              path != nullptr ? path : "effect.json", to_reader(reader)),
                          effect);
        },
        effect);
}

void mote_effect_free(mote_effect* effect) { delete effect; }

mote_status mote_effect_diagnostics(const mote_effect* effect, const mote_diagnostic** diagnostics,
                                    size_t* count) {
    return guarded([&] { return_list(deref(effect).diagnostics.views, diagnostics, count); }, diagnostics,
                   count);
}

mote_status mote_effect_emitter_names(const mote_effect* effect, const char* const** names, size_t* count) {
    return guarded([&] { return_list(deref(effect).emitter_names, names, count); }, names, count);
}

mote_status mote_effect_parameter_names(const mote_effect* effect, const char* const** names, size_t* count) {
    return guarded([&] { return_list(deref(effect).parameter_names, names, count); }, names, count);
}

mote_status mote_world_create(int threads, const char* backend, mote_world** world) {
    return guarded([&] { *world = new mote_world{mote::World(to_options(threads, backend))}; }, world);
}

void mote_world_free(mote_world* world) { delete world; }

mote_status mote_world_add(mote_world* world, const mote_effect* effect, const mote_transform* transform,
                           mote_instance** instance) {
    mote_instance* unused = nullptr;
    const auto add = [&] {
        require_valid(deref(effect).effect);
        const mote::Instance added = deref(world).world.add(
            effect->effect, transform != nullptr ? to_transform(transform) : mote::Transform{});
        if (instance != nullptr)
            *instance = new mote_instance{added};
    };
    return guarded(add, instance != nullptr ? instance : &unused);
}

mote_status mote_world_size(const mote_world* world, size_t* size) {
    return guarded([&] { *size = deref(world).world.size(); }, size);
}

mote_status mote_world_update(mote_world* world, double seconds) {
    return guarded([&] { deref(world).world.update(seconds); });
}

mote_status mote_world_reload_changed(mote_world* world, const mote_diagnostic** diagnostics, size_t* count) {
    const auto reload = [&] {
        deref(world).diagnostics.assign(deref(world).world.reload_changed());
        return_list(world->diagnostics.views, diagnostics, count);
    };
    return guarded(reload, diagnostics, count);
}

mote_status mote_world_batches(mote_world* world, const float view[16], const float projection[16],
                               const mote_batch** batches, size_t* count) {
    return guarded(
        [&] {
            return_list(deref(world).world.batches({view, projection}), batches, count);
        },
        batches, count);
}

mote_status mote_world_write_vertices(mote_world* world, const float view[16], const float projection[16],
                                      const mote_vertex_layout* layout, void* buffer, size_t size,
                                      mote_vertex_frame* frame) {
    return guarded(
        [&] {
            *frame = deref(world).world.write_vertices(
                {view, projection}, *non_null(layout, "the layout"),
                {static_cast<std::byte*>(size > 0 ? non_null(buffer, "the buffer") : buffer), size});
        },
        frame);
}

mote_status mote_world_set_group_by_renderer(mote_world* world, int is_enabled) {
    return guarded([&] { deref(world).world.set_group_by_renderer(is_enabled != 0); });
}

mote_status mote_world_lights(mote_world* world, const mote_light** lights, size_t* count) {
    return guarded([&] { return_list(deref(world).world.lights(), lights, count); }, lights, count);
}

void mote_instance_free(mote_instance* instance) { delete instance; }

mote_status mote_instance_set_transform(mote_instance* instance, const mote_transform* transform) {
    return guarded([&] { deref(instance).instance.set_transform(to_transform(transform)); });
}

mote_status mote_instance_teleport(mote_instance* instance, const mote_transform* transform) {
    return guarded([&] { deref(instance).instance.teleport(to_transform(transform)); });
}

mote_status mote_instance_set_velocity(mote_instance* instance, const float linear[3],
                                       const float angular[3]) {
    return guarded([&] {
        const auto to_array = [](const float* v) { return std::array{deref(v), v[1], v[2]}; };
        deref(instance).instance.set_velocity(to_array(linear), angular != nullptr ? to_array(angular)
                                                                                   : std::array<float, 3>{});
    });
}

mote_status mote_instance_clear_velocity(mote_instance* instance) {
    return guarded([&] { deref(instance).instance.clear_velocity(); });
}

mote_status mote_instance_set_seed(mote_instance* instance, uint32_t seed) {
    return guarded([&] { deref(instance).instance.set_seed(seed); });
}

mote_status mote_instance_set_parameter(mote_instance* instance, const char* name, const float* values,
                                        size_t count) {
    return guarded([&] {
        deref(instance).instance.set_parameter(non_null(name, "the name"),
                                               std::span(non_null(values, "the list of values"), count));
    });
}

mote_status mote_instance_play(mote_instance* instance) {
    return guarded([&] { deref(instance).instance.play(); });
}

mote_status mote_instance_pause(mote_instance* instance) {
    return guarded([&] { deref(instance).instance.pause(); });
}

mote_status mote_instance_stop_emitting(mote_instance* instance) {
    return guarded([&] { deref(instance).instance.stop_emitting(); });
}

mote_status mote_instance_resume_emitting(mote_instance* instance) {
    return guarded([&] { deref(instance).instance.resume_emitting(); });
}

mote_status mote_instance_restart(mote_instance* instance) {
    return guarded([&] { deref(instance).instance.restart(); });
}

mote_status mote_instance_seek(mote_instance* instance, double seconds) {
    return guarded([&] { deref(instance).instance.seek(seconds); });
}

mote_status mote_instance_burst(mote_instance* instance, const char* emitter, uint32_t count) {
    return guarded([&] { deref(instance).instance.burst(non_null(emitter, "the emitter's name"), count); });
}

mote_status mote_instance_remove(mote_instance* instance) {
    return guarded([&] { deref(instance).instance.remove(); });
}

mote_status mote_instance_time(const mote_instance* instance, double* seconds) {
    return guarded([&] { *seconds = deref(instance).instance.time(); }, seconds);
}

mote_status mote_instance_live_count(const mote_instance* instance, size_t* count) {
    return guarded([&] { *count = deref(instance).instance.live_count(); }, count);
}

mote_status mote_instance_bounds(const mote_instance* instance, float low[3], float high[3]) {
    for (float* const corner : {low, high})
        std::fill_n(corner, corner != nullptr ? 3 : 0, 0.F);
    const auto measure = [&] {
        const mote::Bounds bounds =
            deref(instance).instance.bounds().value_or(mote::Bounds{{1, 1, 1}, {-1, -1, -1}});
        std::ranges::copy(bounds.low, low);
        std::ranges::copy(bounds.high, high);
    };
    return guarded(measure, low, high);
}

mote_status mote_instance_is_finished(const mote_instance* instance, int* is_finished) {
    return guarded([&] { *is_finished = deref(instance).instance.is_finished() ? 1 : 0; }, is_finished);
}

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

#endif
