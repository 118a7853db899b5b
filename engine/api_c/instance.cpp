#include "api_c/handles.hpp"

using namespace mote::c_api;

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
        deref(instance).instance.set_velocity(to_array<3>(linear, "the velocity"),
                                              angular != nullptr ? to_array<3>(angular, "")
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

mote_status mote_instance_bind_emitter(mote_instance* instance, const char* emitter,
                                       const mote_transform* transform) {
    return guarded([&] {
        deref(instance).instance.bind_emitter(non_null(emitter, "the emitter's name"),
                                              to_transform(transform));
    });
}

mote_status mote_instance_bind_mesh(mote_instance* instance, const char* emitter, const float* positions,
                                    size_t vertex_count, const uint32_t* indices, size_t index_count) {
    return guarded([&] {
        deref(instance).instance.bind_mesh(non_null(emitter, "the emitter's name"),
                                           to_span(positions, 3 * vertex_count, "the list of positions"),
                                           to_span(indices, index_count, "the list of indices"));
    });
}

mote_status mote_instance_unbind_emitter(mote_instance* instance, const char* emitter) {
    return guarded([&] { deref(instance).instance.unbind_emitter(non_null(emitter, "the emitter's name")); });
}

mote_status mote_instance_set_tint(mote_instance* instance, const float rgba[4]) {
    return guarded([&] { deref(instance).instance.set_tint(to_array<4>(rgba, "the tint")); });
}

mote_status mote_instance_set_visible(mote_instance* instance, int is_visible) {
    return guarded([&] { deref(instance).instance.set_visible(is_visible != 0); });
}

mote_status mote_instance_set_speed(mote_instance* instance, double speed) {
    return guarded([&] { deref(instance).instance.set_speed(speed); });
}

mote_status mote_instance_set_layer(mote_instance* instance, int layer) {
    return guarded([&] { deref(instance).instance.set_layer(layer); });
}

mote_status mote_instance_set_priority(mote_instance* instance, int priority) {
    return guarded([&] { deref(instance).instance.set_priority(priority); });
}

mote_status mote_instance_set_can_sleep(mote_instance* instance, int can_sleep) {
    return guarded([&] { deref(instance).instance.set_can_sleep(can_sleep != 0); });
}

mote_status mote_instance_set_user_data(mote_instance* instance, void* user_data) {
    return guarded([&] { deref(instance).instance.set_user_data(user_data); });
}

mote_status mote_instance_user_data(const mote_instance* instance, void** user_data) {
    return guarded([&] { *user_data = deref(instance).instance.user_data(); }, user_data);
}

mote_status mote_instance_id(const mote_instance* instance, uint64_t* id) {
    return guarded([&] { *id = deref(instance).instance.id(); }, id);
}

mote_status mote_instance_is_sleeping(const mote_instance* instance, int* is_sleeping) {
    return guarded([&] { *is_sleeping = deref(instance).instance.is_sleeping() ? 1 : 0; }, is_sleeping);
}
