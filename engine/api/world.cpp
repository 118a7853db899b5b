#include "api/state.hpp"
#include "format/text.hpp"

#include <glm/gtc/type_ptr.hpp>

#include <bit>
#include <cmath>

namespace mote {
inline namespace v1 {
namespace {

// Returns for how many more seconds a stopped instance must play, at least, before its particles have faded
// out; 0 if they have. Particles that would never end are not waited for.
double seconds_to_fade_out(Playback& playback, double seconds_fading, double retry_seconds) {
    // Time for a killing collider to end an infinite lifetime, and for every chain of events to finish.
    // Events that go on after that come from immortal particles or from a cycle.
    double patience = 10;
    for (const EmitterProgram& emitter : playback.program().emitters)
        patience += std::isfinite(emitter.max_lifetime) ? emitter.max_lifetime : 0;
    const bool is_patient = seconds_fading < patience;

    Player& player = playback.started_player();
    const Player::RecentCounts& counts = player.recent_counts();
    if (!counts.includes_last_spawn)
        return retry_seconds;
    const std::vector<EmitterProgram>& emitters = playback.program().emitters;
    const auto matters = [&](size_t i) {
        return counts.emitters[i].alive > 0 && (is_patient || !emitters[i].is_sub_emitter);
    };
    for (size_t i = 0; i < emitters.size(); ++i) {
        const bool all_end =
            std::isfinite(emitters[i].max_lifetime) || (is_patient && emitters[i].can_be_killed);
        if (matters(i) && all_end)
            return retry_seconds;
    }
    // Only the particles themselves tell whether an unbounded lifetime is finite. Reading them waits for the
    // GPU, but the
    // result postpones the next check.
    double seconds = 0;
    for (size_t i = 0; i < emitters.size(); ++i)
        if (matters(i) && !std::isfinite(emitters[i].max_lifetime))
            for (const ParticleState& particle : player.particles(i))
                if (std::isfinite(particle.lifetime))
                    seconds = std::max(seconds, double{particle.lifetime - particle.age});
    return std::min(seconds, patience);
}

// Returns whether the instance has finished and the host has no handle with which to restart it.
bool is_abandoned(const std::shared_ptr<Instance::State>& instance) {
    constexpr double gpu_count_interval = 0.1; // Seconds.
    if (!instance->playback)
        return true;
    if (instance.use_count() > 1)
        return false;
    Playback& playback = *instance->playback;
    if (instance->is_paused && playback.player().is_stopped())
        return true; // The host meant it to fade out, which a paused instance never does.
    const double time = playback.player().time();
    if (playback.player().will_emit() || time < instance->next_count_time)
        return false;
    const double retry_seconds = playback.uses_gpu() ? gpu_count_interval : 1e-6;
    double seconds_left = 0;
    if (playback.player().is_stopped()) {
        instance->fading_since = instance->fading_since.value_or(time);
        seconds_left = seconds_to_fade_out(playback, time - *instance->fading_since, retry_seconds);
    } else if (!playback.is_finished()) {
        seconds_left = retry_seconds;
    }
    instance->next_count_time = time + seconds_left;
    return seconds_left == 0;
}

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

std::shared_ptr<BackendSelector> make_backend_selector(const WorldOptions& options,
                                                       std::unique_ptr<GpuProvider> gpu) {
    const std::vector<std::string> names = choices(Backend{});
    const auto found = std::ranges::find(names, options.backend);
    if (found == names.end())
        throw std::invalid_argument("there is no back end " + in_quotes(options.backend) + ". " +
                                    suggest(options.backend, names));
    if (options.threads < 0)
        throw std::invalid_argument("the number of threads cannot be negative");
    return std::make_shared<BackendSelector>(static_cast<Backend>(found - names.begin()), options.threads,
                                             std::move(gpu));
}

Camera::Camera(const float* view_matrix, const float* projection_matrix) : view{}, projection{} {
    if (view_matrix == nullptr || projection_matrix == nullptr)
        throw std::invalid_argument("a camera's matrix is null");
    std::copy_n(view_matrix, view.size(), view.begin());
    std::copy_n(projection_matrix, projection.size(), projection.begin());
}

View to_view(const Camera& camera, std::optional<float> near_depth) {
    return View::of_host(glm::make_mat4(camera.view.data()), glm::make_mat4(camera.projection.data()),
                         near_depth);
}

World::State::~State() {
    const GpuScope scope = uses_gpu() ? backends->enter_gpu() : nullptr;
    for (const auto& instance : instances)
        instance->remove();
}

bool World::State::uses_gpu() const { return std::ranges::any_of(instances, &Instance::State::uses_gpu); }

void World::State::recover_gpu(const std::function<std::unique_ptr<GpuProvider>()>& make_gpu) {
    if (uses_gpu())
        backends->check_gpu();
    if (!backends->has_lost_gpu())
        return;
    backends->replace_gpu(make_gpu());
    for (const auto& instance : instances)
        if (instance->playback)
            reload_instance(instance->playback, backends, instance->playback->shared_program());
}

const DrawList& World::State::list_draws(const Frustum& frustum) {
    pool.trim(instances.size(), 0);
    players.clear();
    for (const auto& instance : instances)
        if (instance->playback)
            players.push_back(&instance->playback->started_player());
    list.make(players, frustum);
    return list;
}

World::World(const WorldOptions& options) : state_(std::make_unique<State>()) {
    state_->backends = make_backend_selector(options);
}

World::~World() = default;
World::World(World&& other) noexcept = default;
World& World::operator=(World&& other) noexcept = default;

World::State& World::state() const {
    if (!state_)
        throw std::invalid_argument("the world has been moved from");
    return *state_;
}

Instance World::add(const Effect& effect, const Transform& transform) {
    State& world = state();
    if (!effect) {
        const auto error = std::ranges::find_if(effect.diagnostics(), &Diagnostic::is_error);
        throw std::invalid_argument(error != effect.diagnostics().end() ? error->text
                                                                        : "no effect has been loaded");
    }
    Instance instance;
    const auto watched = world.watched.find(effect.data_.get());
    const bool is_watched = watched != world.watched.end() && !watched->second.effect.expired();
    const std::shared_ptr<const Program>& program =
        is_watched ? watched->second.latest : effect.data_->program;
    PlaybackSettings settings{.transform = to_instance_transform(transform)};
    instance.state_ = world.pool.take_state();
    instance.state_->playback.emplace(world.backends, program, std::move(settings),
                                      world.pool.take_player(*program));
    instance.state_->effect = effect.data_;
    world.instances.push_back(instance.state_);
    return instance;
}

size_t World::size() const {
    return static_cast<size_t>(std::ranges::count_if(
        state().instances, [](const auto& instance) { return instance->playback.has_value(); }));
}

void World::update(double seconds) {
    constexpr size_t instances_per_task = 16;
    State& world = state();
    const auto advance = [&](Instance::State& instance) {
        if (instance.playback)
            instance.is_paused ? instance.playback->hold() : instance.playback->play(seconds);
    };
    // CPU instances run in parallel. GPU instances must stay on the thread that owns the context.
    world.backends->workers().parallel_for(world.instances.size(), instances_per_task,
                                           [&](size_t begin, size_t end) {
                                               for (size_t i = begin; i < end; ++i)
                                                   if (!world.instances[i]->uses_gpu())
                                                       advance(*world.instances[i]);
                                           });

    const GpuScope scope = world.uses_gpu() ? world.backends->enter_gpu() : nullptr;
    for (const auto& instance : world.instances) {
        if (instance->uses_gpu())
            advance(*instance);
        if (is_abandoned(instance))
            instance->remove();
    }
    std::erase_if(world.instances, [&](const auto& instance) {
        if (!instance->playback)
            world.pool.keep_state(instance);
        return !instance->playback;
    });
    world.pool.trim(world.instances.size(), seconds);
}

std::vector<Diagnostic> World::reload_changed() {
    State& world = state();
    std::erase_if(world.watched, [](const auto& entry) { return entry.second.effect.expired(); });
    for (const auto& instance : world.instances)
        if (const auto& effect = instance->effect; effect && !world.watched.contains(effect.get()))
            world.watched.emplace(effect.get(),
                                  State::WatchedEffect{effect, effect->program, Reloader(effect->source)});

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
            for (const auto& instance : world.instances)
                if (instance->effect.get() == effect)
                    reload_instance(instance->playback, world.backends, compilation->program);
            watched.latest = compilation->program;
        } catch (const Unsupported& error) { // Saving a file must not make a running game throw.
            std::ranges::move(to_public({{Code::unsupported_backend, error.what(), R"(Remove "backend".)",
                                          compilation->program->path}}),
                              std::back_inserter(diagnostics));
        }
    }
    return diagnostics;
}

const DrawList& World::State::list_draws_for_host(const View& view) {
    constexpr double culling_margin = 0.02; // A fraction of the view, for particles drawn slightly enlarged.
    if (uses_gpu())
        throw std::invalid_argument(
            R"(an emitter is simulated on the GPU, where only a GlRenderer can draw it. Make the world with the back end "cpu")");
    return list_draws({view, culling_margin});
}

std::span<const mote_batch> World::batches(const Camera& camera) {
    const View view = to_view(camera);
    return state().batch_maker.make(state().list_draws_for_host(view), view);
}

mote_vertex_frame World::write_vertices(const Camera& camera, const mote_vertex_layout& layout,
                                        std::span<std::byte> buffer) {
    const HostLayout checked(layout);
    const View view = to_view(camera);
    return state().batch_maker.write(state().list_draws_for_host(view), view, checked, buffer);
}

void World::set_group_by_renderer(bool is_enabled) { state().list.groups_by_renderer = is_enabled; }

std::span<const mote_light> World::lights() {
    State& world = state();
    const GpuScope scope = world.uses_gpu() ? world.backends->enter_gpu() : nullptr;
    world.particle_lights.clear();
    for (const auto& instance : world.instances)
        if (instance->playback)
            instance->playback->started_player().append_lights(world.particle_lights);
    world.lights.resize(world.particle_lights.size());
    std::ranges::transform(world.particle_lights, world.lights.begin(),
                           [](const ParticleLight& light) { return std::bit_cast<mote_light>(light); });
    return world.lights;
}

} // namespace v1
} // namespace mote
