#include "api_c/handles.hpp"

using namespace mote::c_api;

mote_status mote_world_create(int threads, const char* backend, mote_world** world) {
    return guarded([&] { *world = new mote_world{mote::World(to_options(threads, backend))}; }, world);
}

void mote_world_free(mote_world* world) { delete world; }

mote_status mote_world_add(mote_world* world, const mote_effect* effect, const mote_transform* transform,
                           mote_instance** instance) {
    mote_instance* unused = nullptr;
    const auto add = [&] {
        const mote::Effect& checked = valid(effect);
        const mote::Instance added = deref(world).world.add(
            checked, transform != nullptr ? to_transform(transform) : mote::Transform{});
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
                to_span(static_cast<std::byte*>(buffer), size, "the buffer"));
        },
        frame);
}

mote_status mote_world_set_group_by_renderer(mote_world* world, int is_enabled) {
    return guarded([&] { deref(world).world.set_group_by_renderer(is_enabled != 0); });
}

mote_status mote_world_lights(mote_world* world, const mote_light** lights, size_t* count) {
    return guarded([&] { return_list(deref(world).world.lights(), lights, count); }, lights, count);
}

mote_status mote_world_set_conventions(mote_world* world, const mote_conventions* conventions) {
    return guarded(
        [&] { deref(world).world.set_conventions(*non_null(conventions, "the struct of conventions")); });
}

mote_status mote_world_set_allocator(mote_world* world, const mote_allocator* allocator) {
    return guarded([&] { deref(world).world.set_allocator(*non_null(allocator, "the allocator")); });
}

mote_status mote_world_set_job_system(mote_world* world, const mote_job_system* jobs) {
    return guarded([&] { deref(world).world.set_job_system(*non_null(jobs, "the job system")); });
}

mote_status mote_world_set_level(mote_world* world, mote_level_test test, void* user) {
    const auto call = [test, user](std::span<const mote_segment> segments, std::span<mote_hit> hits) {
        if (test(user, segments.data(), hits.data(), segments.size()) == 0)
            throw std::runtime_error("it returned 0");
    };
    return guarded([&] { deref(world).world.set_level(test != nullptr ? call : mote::LevelTest()); });
}

mote_status mote_world_set_lighting(mote_world* world, const mote_lighting* lighting) {
    return guarded([&] { deref(world).world.set_lighting(lighting); });
}

mote_status mote_world_set_budget(mote_world* world, const mote_budget* budget) {
    return guarded([&] { deref(world).world.set_budget(*non_null(budget, "the budget")); });
}

mote_status mote_world_set_max_instances(mote_world* world, const mote_effect* effect, size_t count) {
    return guarded([&] { deref(world).world.set_max_instances(valid(effect), count); });
}

mote_status mote_world_prepare(mote_world* world, const mote_effect* effect) {
    return guarded([&] { deref(world).world.prepare(valid(effect)); });
}

mote_status mote_world_instances(const mote_world* world, mote_instance** instances, size_t capacity,
                                 size_t* count) {
    const auto list = [&] {
        const std::vector<mote::Instance> all = deref(world).world.instances();
        std::vector<std::unique_ptr<mote_instance>> handles;
        while (handles.size() < std::min(capacity, all.size()))
            handles.push_back(std::make_unique<mote_instance>(mote_instance{all[handles.size()]}));
        std::ranges::transform(handles, to_span(instances, capacity, "the array").begin(),
                               [](auto& handle) { return handle.release(); });
        *count = all.size();
    };
    return guarded(list, count);
}

mote_status mote_world_clear(mote_world* world) {
    return guarded([&] { deref(world).world.clear(); });
}

mote_status mote_world_shift_origin(mote_world* world, const double offset[3]) {
    return guarded([&] { deref(world).world.shift_origin(to_array<3>(offset, "the offset")); });
}

mote_status mote_world_events(const mote_world* world, const mote_event** events, size_t* count) {
    return guarded([&] { return_list(deref(world).world.events(), events, count); }, events, count);
}

mote_status mote_world_statistics(mote_world* world, mote_statistics* statistics) {
    return guarded([&] { *statistics = deref(world).world.statistics(); }, statistics);
}

mote_status mote_world_commands(mote_world* world, const float view[16], const float projection[16],
                                const mote_target* target, mote_commands* commands) {
    return guarded(
        [&] {
            *commands = deref(world).world.commands({view, projection}, *non_null(target, "the target"));
        },
        commands);
}

mote_status mote_world_set_layer_mask(mote_world* world, uint32_t mask) {
    return guarded([&] { deref(world).world.set_layer_mask(mask); });
}
