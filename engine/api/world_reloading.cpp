// The functions of World that replace the programs or the back ends of playing instances.
#include "api/state.hpp"

namespace mote {
inline namespace v1 {
namespace {

// Leaves the instance unchanged if the new version cannot be played.
void reload_instance(std::optional<Playback>& playback, const std::shared_ptr<BackendSelector>& backends,
                     const std::shared_ptr<const Program>& program) {
    if (!playback)
        return;
    Playback next(backends, program, playback->settings());
    next.continue_from(*playback);
    playback.emplace(std::move(next));
}

} // namespace

void World::State::recover_gpu(const std::function<std::unique_ptr<GpuProvider>()>& make_gpu) {
    if (uses_gpu() || sleepers.size() > 0)
        backends->check_gpu();
    if (!backends->has_lost_gpu())
        return;
    backends->replace_gpu(make_gpu());
    for (const auto& instance : all_instances())
        if (instance->playback)
            reload_instance(instance->playback, backends, instance->playback->shared_program());
}

std::vector<Diagnostic> World::reload_changed() {
    State& world = state();
    std::erase_if(world.watched, [](const auto& entry) { return entry.second.effect.expired(); });
    const auto watch = [&](const std::shared_ptr<const Effect::Data>& effect) {
        if (effect && !world.watched.contains(effect.get()))
            world.watched.emplace(effect.get(),
                                  State::WatchedEffect{effect, effect->program, Reloader(effect->source)});
    };
    for (const auto& instance : world.instances)
        watch(instance->effect);
    for (size_t i = 0; i < world.sleepers.size(); ++i)
        watch(world.sleepers[i]->effect);

    std::vector<Diagnostic> diagnostics;
    for (auto& [effect, watched] : world.watched) {
        // Holding the effect ensures that the host's reader is never called after the last handle is gone.
        const auto held = watched.effect.lock();
        const std::optional<Compilation> compilation = held ? watched.reloader.poll() : std::nullopt;
        if (!compilation)
            continue;
        std::ranges::move(to_public(compilation->diagnostics), std::back_inserter(diagnostics));
        if (!compilation->program)
            continue;
        try {
            for (const auto& instance : world.all_instances()) {
                if (instance->effect.get() != effect)
                    continue;
                world.sleepers.wake(*instance);
                reload_instance(instance->playback, world.backends, compilation->program);
                instance->sleep.changed_at = instance->playback.value().player().time();
            }
            watched.latest = compilation->program;
        } catch (const Unsupported& error) { // Saving a file must not make a running game throw.
            std::ranges::move(to_public({{Code::unsupported_backend, error.what(), R"(Remove "backend".)",
                                          compilation->program->path}}),
                              std::back_inserter(diagnostics));
        }
    }
    return diagnostics;
}

} // namespace v1
} // namespace mote
