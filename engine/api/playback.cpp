#include "api/playback.hpp"

#include <cassert>
#include <utility>

namespace mote {

Playback::Playback(std::shared_ptr<BackendSelector> backends, std::shared_ptr<const Program> program,
                   PlaybackSettings settings, std::unique_ptr<Player> spare)
    : backends_(std::move(backends)), program_(std::move(program)), settings_(std::move(settings)) {
    assert(backends_ && program_);
    if (!spare) {
        player_ = make_player();
        return;
    }
    assert(&spare->program() == program_.get());
    gpu_losses_ = backends_->gpu_losses();
    player_ = std::move(spare);
    player_->reset();
    apply_settings(*player_);
}

std::unique_ptr<Player> Playback::make_player() {
    std::vector<Backend> chosen;
    chosen.reserve(program_->emitters.size());
    for (const EmitterProgram& emitter : program_->emitters)
        chosen.push_back(backends_->choose(emitter).backend);
    uses_gpu_ = std::ranges::any_of(chosen, [](Backend backend) { return backend != Backend::cpu; });
    gpu_losses_ = backends_->gpu_losses();

    const GpuScope scope = uses_gpu_ ? backends_->enter_gpu() : nullptr;
    auto player = std::make_unique<Player>(
        program_,
        [&](const EmitterProgram& emitter) {
            return backends_->make_simulator(
                chosen[static_cast<size_t>(&emitter - program_->emitters.data())], emitter);
        },
        backends_->level);
    apply_settings(*player);
    return player;
}

void Playback::apply_settings(Player& player) const {
    apply_seed_and_parameters(player);
    player.set_transform(settings_.transform, false);
    player.set_velocity(settings_.velocity);
    player.set_tint(settings_.tint);
    player.set_quality(settings_.quality);
    player.user_data = settings_.user_data;
    player.listen_to_events(settings_.reports_events);
    for (size_t i = 0; i < program_->emitters.size(); ++i) {
        const EmitterProgram& emitter = program_->emitters[i];
        if (const auto bound = settings_.bound_transforms.find(emitter.name);
            bound != settings_.bound_transforms.end() && !emitter.parent)
            player.bind_emitter(i, bound->second, false);
        if (const auto bound = settings_.bound_meshes.find(emitter.name);
            bound != settings_.bound_meshes.end() && emitter.accepts_mesh)
            player.surface(i) = bound->second;
    }
}

Playback::~Playback() {
    const GpuScope scope = player_ && uses_gpu_ ? backends_->enter_gpu() : nullptr;
    player_.reset();
}

GpuScope Playback::enter_gpu() {
    GpuScope scope = uses_gpu_ ? backends_->enter_gpu() : nullptr;
    if (uses_gpu_ && gpu_losses_ != backends_->gpu_losses()) {
        const std::unique_ptr<Player> lost = std::exchange(player_, make_player());
        if (lost->is_stopped())
            player_->stop_emitting();
        if (lost->has_started())
            player_->seek(std::min(lost->time(), max_replay_seconds));
    }
    return scope;
}

void Playback::apply_seed_and_parameters(Player& player) const {
    if (settings_.seed)
        player.set_seed(*settings_.seed);
    for (size_t i = 0; i < program_->parameters.size(); ++i) {
        const ParameterSlot& slot = program_->parameters[i];
        const auto value = settings_.parameters.find(slot.name);
        if (value != settings_.parameters.end() && value->second.size() == slot.initial.size())
            player.set_parameter(i, value->second);
    }
}

void Playback::continue_from(Playback& previous) {
    const GpuScope scope = enter_gpu(), previous_scope = previous.enter_gpu();
    if (previous.player().is_stopped())
        player_->stop_emitting();
    if (previous.player().has_started() && !player_->continue_from(previous.player()))
        player_->seek(std::min(previous.player().time(), max_replay_seconds));
    is_first_step_provisional_ = previous.is_first_step_provisional_;
}

Player Playback::make_cpu_player() const {
    Player player(program_, [this](const EmitterProgram& emitter) {
        return backends_->make_simulator(Backend::cpu, emitter);
    });
    apply_seed_and_parameters(player);
    return player;
}

Player& Playback::started_player() {
    const bool is_ready = player_->has_started() && gpu_losses_ == backends_->gpu_losses();
    const GpuScope scope = is_ready ? nullptr : enter_gpu();
    if (!player_->has_started()) {
        take_first_step();
        is_first_step_provisional_ = true;
    }
    return *player_;
}

void Playback::take_first_step() {
    if (program_->prewarm == 0 || program_->purpose != Purpose::embedding || player_->is_stopped() ||
        !player_->can_share_checkpoints())
        return player_->seek(0);
    // Particles are stored relative to where the instance started, so its position does not matter.
    std::vector<double> inputs{static_cast<double>(settings_.seed.value_or(program_->seed)),
                               settings_.quality, settings_.transform.scale};
    const InstanceVelocity velocity = settings_.velocity.value_or(InstanceVelocity());
    for (const Point& vector : {settings_.transform.axes[0], settings_.transform.axes[1],
                                settings_.transform.axes[2], velocity.linear, velocity.angular})
        inputs.insert(inputs.end(), vector.begin(), vector.end());
    for (size_t i = 0; i < program_->parameters.size(); ++i)
        inputs.insert(inputs.end(), player_->parameter(i).begin(), player_->parameter(i).end());
    backends_->prewarms.start(*player_, program_, std::move(inputs));
}

void Playback::undo_provisional_step() {
    if (!is_first_step_provisional_)
        return;
    const bool was_stopped = player_->is_stopped();
    restart();
    if (was_stopped)
        player_->stop_emitting();
}

void Playback::set_seed(uint32_t seed) {
    const GpuScope scope = enter_gpu();
    settings_.seed = seed;
    player_->set_seed(seed);
    is_first_step_provisional_ = false;
}

void Playback::set_parameter(size_t index, std::span<const double> values) {
    undo_provisional_step();
    player_->set_parameter(index, values);
    settings_.parameters[program_->parameters[index].name].assign(values.begin(), values.end());
}

void Playback::set_transform(const InstanceTransform& transform, bool interpolate) {
    // Only a teleport that moves trails reaches the simulators, and saving a host's state is not free.
    const bool moves_trails =
        !interpolate && std::ranges::any_of(program_->emitters, &EmitterProgram::has_local_trails);
    const GpuScope scope = moves_trails ? enter_gpu() : nullptr;
    undo_provisional_step();
    settings_.transform = transform;
    player_->set_transform(transform, interpolate);
}

void Playback::set_velocity(const std::optional<InstanceVelocity>& velocity) {
    undo_provisional_step();
    settings_.velocity = velocity;
    player_->set_velocity(velocity);
}

void Playback::set_tint(const std::array<double, 4>& tint) { player_->set_tint(settings_.tint = tint); }

void Playback::set_quality(double quality) {
    if (quality == settings_.quality)
        return;
    undo_provisional_step();
    player_->set_quality(settings_.quality = quality);
}

void Playback::bind_emitter(size_t emitter, const std::optional<InstanceTransform>& transform,
                            bool interpolate) {
    const GpuScope scope =
        std::ranges::any_of(program_->emitters, &EmitterProgram::has_local_trails) ? enter_gpu() : nullptr;
    undo_provisional_step();
    player_->bind_emitter(emitter, transform, interpolate);
    if (transform)
        settings_.bound_transforms[program_->emitters[emitter].name] = *transform;
    else
        settings_.bound_transforms.erase(program_->emitters[emitter].name);
}

void Playback::bind_mesh(size_t emitter, const std::shared_ptr<SurfaceSampler>& mesh) {
    undo_provisional_step();
    player_->surface(emitter) = settings_.bound_meshes[program_->emitters[emitter].name] = mesh;
}

void Playback::translate(const Point& offset) {
    const auto move = [&](Point& point) {
        std::ranges::transform(point, offset, point.begin(), std::plus());
    };
    move(settings_.transform.origin);
    for (auto& [name, transform] : settings_.bound_transforms)
        move(transform.origin);
    player_->translate(offset);
}

void Playback::stop_emitting() {
    undo_provisional_step();
    player_->stop_emitting();
}

void Playback::resume_emitting() {
    undo_provisional_step();
    player_->resume_emitting();
}

void Playback::restart() {
    const GpuScope scope = enter_gpu();
    player_->restart();
    is_first_step_provisional_ = false;
}

void Playback::seek(double time) {
    const GpuScope scope = enter_gpu();
    player_->seek(time);
    is_first_step_provisional_ = false;
}

void Playback::play(double seconds, double speed) {
    const GpuScope scope = enter_gpu();
    started_player().play(seconds, speed);
    is_first_step_provisional_ = false;
}

void Playback::burst(size_t emitter, uint32_t count) {
    const GpuScope scope = enter_gpu();
    started_player().burst(emitter, count);
    is_first_step_provisional_ = false;
}

size_t Playback::recent_particle_count() {
    if (!has_begun())
        return 0;
    const GpuScope scope = enter_gpu();
    size_t count = 0;
    for (const ParticleCounts& emitter : player_->recent_counts().emitters)
        count += emitter.alive;
    return count;
}

bool Playback::is_finished() {
    if (started_player().will_emit())
        return false;
    const GpuScope scope = enter_gpu();
    const Player::RecentCounts& counts = player_->recent_counts();
    return counts.includes_last_spawn &&
           std::ranges::all_of(counts.emitters,
                               [](const ParticleCounts& emitter) { return emitter.alive == 0; });
}

size_t Playback::particle_count() {
    const GpuScope scope = enter_gpu();
    Player& player = started_player();
    size_t count = 0;
    for (size_t emitter = 0; emitter < program_->emitters.size(); ++emitter)
        count += player.particle_counts(emitter).alive;
    return count;
}

std::optional<BoundingBox> Playback::bounds() {
    const GpuScope scope = enter_gpu();
    Player& player = started_player();
    std::optional<BoundingBox> total;
    for (size_t emitter = 0; emitter < program_->emitters.size(); ++emitter)
        if (const auto part = player.bounds(emitter))
            merge_bounds(total, *part);
    return total;
}

} // namespace mote
