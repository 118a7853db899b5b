#include "api/state.hpp"
#include "format/limits.hpp"
#include "format/text.hpp"
#include "format/unicode.hpp"

#include <fmt/core.h>

#include <cassert>
#include <cmath>

namespace mote {
inline namespace v1 {
namespace {

// Finds an emitter or a parameter by name, or throws with a suggestion. Stored names are in NFC.
template <class Named>
size_t index_of(std::string_view name, const std::vector<Named>& all, const char* noun) {
    const auto found = std::ranges::find(all, to_nfc(name), &Named::name);
    if (found != all.end())
        return static_cast<size_t>(found - all.begin());
    std::vector<std::string> names(all.size());
    std::ranges::transform(all, names.begin(), &Named::name);
    throw std::invalid_argument(
        fmt::format("the effect has no {} {}. {}", noun, in_quotes(name), suggest(to_nfc(name), names)));
}

Instance::State& checked(const std::shared_ptr<Instance::State>& state) {
    if (!state || !state->playback)
        throw std::invalid_argument("the instance is not in a world");
    state->world->check_not_in_callback();
    return *state;
}

// Returns the playback, to check the arguments of a change or to tell whether it is one.
const Playback& current(const std::shared_ptr<Instance::State>& state) {
    return checked(state).playback.value();
}

// Returns the playback for a change to how it plays, awake and at its true time.
Playback& playback_to_change(const std::shared_ptr<Instance::State>& state) {
    Instance::State& instance = checked(state);
    instance.world->sleepers.wake(instance);
    instance.world->sleepers.catch_up(instance, false);
    instance.sleep.changed_at = instance.playback.value().player().time();
    instance.sleep.reach.reset();
    return instance.playback.value();
}

// Returns the playback for a change that starts its clock again.
Playback& playback_to_restart(const std::shared_ptr<Instance::State>& state) {
    Instance::State& instance = checked(state);
    instance.world->sleepers.wake(instance);
    instance.sleep = {};
    instance.next_count_time = 0;
    return instance.playback.value();
}

// Changes a setting that a sleeping instance has copied, and so wakes it.
template <class T>
void change(Instance::State& instance, T& setting, const T& value) {
    if (setting != value)
        instance.world->sleepers.wake(instance);
    setting = value;
}

// The host measures velocities on its own clock, and the effect needs them on the instance's.
void apply_velocity(const Instance::State& instance, Playback& playback) {
    std::optional<InstanceVelocity> velocity = instance.velocity;
    for (size_t axis = 0; velocity && instance.speed > 0 && axis < 3; ++axis) {
        velocity->linear[axis] /= instance.speed;
        velocity->angular[axis] /= instance.speed;
    }
    playback.set_velocity(velocity);
}

void set_host_velocity(const std::shared_ptr<Instance::State>& state,
                       const std::optional<InstanceVelocity>& velocity) {
    if (velocity == checked(state).velocity)
        return;
    Playback& playback = playback_to_change(state);
    state->velocity = velocity;
    apply_velocity(*state, playback);
}

} // namespace

void Instance::State::remove() {
    if (!playback)
        return;
    // The sleepers may hold the last pointer to this.
    const std::shared_ptr<State> self = sleep.is_asleep() ? world->sleepers.release(*this) : nullptr;
    world->pool.keep_player(has_failed ? nullptr : playback->release_player(), effect);
    playback.reset();
    effect.reset();
}

void Instance::set_transform(const Transform& transform) {
    const InstanceTransform target = checked(state_).world->conventions.to_instance_transform(transform);
    const bool moves = target != current(state_).settings().transform;
    if (moves || !state_->sleep.is_asleep())
        (moves ? playback_to_change(state_) : state_->playback.value())
            .set_transform(target, !state_->is_paused);
}

void Instance::teleport(const Transform& transform) {
    const InstanceTransform target = checked(state_).world->conventions.to_instance_transform(transform);
    Playback& playback = playback_to_change(state_);
    playback.set_transform(target, false);
    playback.player().place_colliders();
}

void Instance::set_velocity(const std::array<float, 3>& linear, const std::array<float, 3>& angular) {
    const Conventions& conventions = checked(state_).world->conventions;
    if (!are_finite(linear) || !are_finite(angular))
        throw std::invalid_argument("a velocity must be finite");
    // A mirror reverses the sense of a rotation.
    const glm::dvec3 spin =
        glm::dvec3(angular[0], angular[1], angular[2]) * (conventions.is_mirrored() ? -1.0 : 1.0);
    set_host_velocity(state_,
                      InstanceVelocity{conventions.from_host(linear), conventions.direction_from_host(spin)});
}

void Instance::clear_velocity() { set_host_velocity(state_, std::nullopt); }

void Instance::set_seed(uint32_t seed) { playback_to_restart(state_).set_seed(seed); }

void Instance::set_parameter(std::string_view name, std::span<const float> values) {
    const Playback& playback = current(state_);
    const size_t index = index_of(name, playback.program().parameters, "parameter");
    const size_t width = playback.program().parameters[index].initial.size();
    if (values.size() != width || !are_finite(values))
        throw std::invalid_argument(fmt::format("the parameter {} takes {} finite number{}", in_quotes(name),
                                                width, width == 1 ? "" : "s"));
    std::array<double, 4> components{};
    assert(width <= components.size());
    std::ranges::copy(values, components.begin());
    const std::span given = std::span(components).first(width);
    const auto known = playback.settings().parameters.find(playback.program().parameters[index].name);
    if (known == playback.settings().parameters.end() || !std::ranges::equal(known->second, given))
        playback_to_change(state_).set_parameter(index, given);
}

void Instance::bind_emitter(std::string_view emitter, const Transform& transform) {
    const Playback& playback = current(state_);
    const size_t index = index_of(emitter, playback.program().emitters, "emitter");
    const EmitterProgram& program = playback.program().emitters[index];
    if (program.parent)
        throw std::invalid_argument(fmt::format("the emitter {} follows the particles of {}. Bind that one",
                                                in_quotes(emitter), in_quotes(program.parent->name)));
    const InstanceTransform target = state_->world->conventions.to_instance_transform(transform);
    const auto known = playback.settings().bound_transforms.find(program.name);
    if (known == playback.settings().bound_transforms.end() || known->second != target)
        playback_to_change(state_).bind_emitter(index, target, !state_->is_paused);
}

void Instance::bind_mesh(std::string_view emitter, std::span<const float> positions,
                         std::span<const uint32_t> indices) {
    const size_t index = index_of(emitter, current(state_).program().emitters, "emitter");
    if (!current(state_).program().emitters[index].accepts_mesh)
        throw std::invalid_argument(fmt::format(
            R"(the emitter {} needs the shape "mesh", and neither a parent nor events that spawn in it)",
            in_quotes(emitter)));
    std::shared_ptr<SurfaceSampler> mesh = state_->playback.value().player().surface(index);
    const size_t vertices = positions.size() / 3;
    if (positions.size() % 3 != 0 ||
        !std::ranges::all_of(positions, [](float x) { return std::abs(x) < 1e15F; }))
        throw std::invalid_argument("a mesh needs three finite numbers for each vertex");
    if (indices.empty() && (!mesh || mesh->vertex_count() != vertices))
        throw std::invalid_argument(
            "a mesh needs indices, unless it has as many vertices as the one that is bound");
    if (indices.size() % 3 != 0 ||
        std::ranges::any_of(indices, [&](uint32_t corner) { return corner >= vertices; }))
        throw std::invalid_argument(
            fmt::format("a mesh needs three indices for each triangle, all under its {} vertices", vertices));

    World::State& world = *state_->world;
    world.mesh_positions.resize(vertices);
    for (size_t i = 0; i < vertices; ++i)
        world.mesh_positions[i] = to_glm(world.conventions.from_host(&positions[3 * i]));
    mesh = mesh ? mesh : std::make_shared<SurfaceSampler>();
    playback_to_change(state_).bind_mesh(index, mesh);
    mesh->set_mesh(world.mesh_positions, indices, world.conventions.is_mirrored());
}

void Instance::unbind_emitter(std::string_view emitter) {
    const size_t index = index_of(emitter, current(state_).program().emitters, "emitter");
    Playback& playback = playback_to_change(state_);
    playback.bind_mesh(index, nullptr);
    if (!playback.program().emitters[index].parent)
        playback.bind_emitter(index, std::nullopt, false);
}

void Instance::set_tint(const std::array<float, 4>& rgba) {
    const std::array<double, 4> tint{rgba[0], rgba[1], rgba[2], rgba[3]};
    if (tint == current(state_).settings().tint)
        return;
    if (!std::ranges::all_of(tint, [](double channel) { return channel >= 0 && channel <= max_tint; }) ||
        tint[3] > 1)
        throw std::invalid_argument(
            fmt::format("a tint needs a colour from 0 to {}, and an alpha from 0 to 1", max_tint));
    state_->world->sleepers.wake(*state_);
    state_->playback.value().set_tint(tint);
}

void Instance::set_visible(bool is_visible) {
    State& instance = checked(state_);
    change(instance, instance.is_visible, is_visible);
}

void Instance::set_speed(double speed) {
    State& instance = checked(state_);
    if (!(speed >= 0 && speed <= 100))
        throw std::invalid_argument("a speed must be from 0 to 100");
    change(instance, instance.speed, speed);
    if (instance.velocity && !instance.sleep.is_asleep())
        apply_velocity(instance, instance.playback.value());
}

void Instance::set_layer(int layer) {
    State& instance = checked(state_);
    if (layer < 0 || layer > 31)
        throw std::invalid_argument(fmt::format("there is no layer {}. The layers are 0 to 31", layer));
    change(instance, instance.layer_bit, 1U << static_cast<unsigned>(layer));
}

void Instance::set_priority(int priority) { checked(state_).priority = priority; }

void Instance::set_can_sleep(bool can_sleep) {
    State& instance = checked(state_);
    change(instance, instance.can_sleep, can_sleep);
}

void Instance::set_user_data(void* user_data) {
    checked(state_).user_data = user_data;
    state_->playback.value().set_user_data(user_data);
}

void Instance::play() { checked(state_).is_paused = false; }

void Instance::pause() {
    State& instance = checked(state_);
    change(instance, instance.is_paused, true);
}

void Instance::stop_emitting() { playback_to_change(state_).stop_emitting(); }

void Instance::resume_emitting() {
    if (current(state_).player().is_stopped())
        playback_to_change(state_).resume_emitting();
}

void Instance::restart() { playback_to_restart(state_).restart(); }

void Instance::seek(double seconds) {
    checked(state_);
    if (!(seconds >= 0 && seconds <= Playback::max_replay_seconds))
        throw std::invalid_argument(
            fmt::format("the time of a seek must be from 0 to {} seconds", Playback::max_replay_seconds));
    Playback& playback = playback_to_restart(state_);
    const GpuScope scope = playback.enter_gpu();
    playback.set_transform(playback.settings().transform, false); // The whole seek happens where it is now.
    playback.seek(seconds);
    state_->world->throw_deferred();
}

void Instance::burst(std::string_view emitter, uint32_t count) {
    const Playback& playback = current(state_);
    const size_t index = index_of(emitter, playback.program().emitters, "emitter");
    if (count > limits::emitter_particles)
        throw std::invalid_argument(
            fmt::format("a burst of {} is over the limit of {} particles", count, limits::emitter_particles));
    if (const auto& parent = playback.program().emitters[index].parent)
        throw std::invalid_argument(
            fmt::format("the emitter {} spawns only on the particles of {}. Request the burst there",
                        in_quotes(emitter), in_quotes(parent->name)));
    playback_to_change(state_).burst(index, count);
}

void Instance::remove() {
    if (state_ && state_->playback)
        checked(state_).remove();
}

uint64_t Instance::id() const { return state_ ? state_->id : 0; }
void* Instance::user_data() const { return state_ ? state_->user_data : nullptr; }
bool Instance::is_sleeping() const { return state_ && state_->sleep.is_asleep(); }

double Instance::time() const {
    if (!state_ || !state_->playback)
        return 0;
    return state_->playback->player().time() + state_->sleep.skipped_seconds + state_->sleep.owed_seconds +
           state_->world->sleepers.seconds_asleep(*state_);
}

size_t Instance::live_count() const {
    return state_ && state_->playback ? checked(state_).playback.value().particle_count() : 0;
}

bool Instance::is_finished() const {
    return !state_ || !state_->playback || checked(state_).playback.value().is_finished();
}

std::optional<Bounds> Instance::bounds() const {
    const auto box = state_ && state_->playback ? checked(state_).playback.value().bounds() : std::nullopt;
    if (!box)
        return {};
    Bounds bounds{};
    state_->world->conventions.to_host(box->low, bounds.low.data());
    state_->world->conventions.to_host(box->high, bounds.high.data());
    for (size_t axis = 0; axis < 3; ++axis)
        if (bounds.low[axis] > bounds.high[axis])
            std::swap(bounds.low[axis], bounds.high[axis]);
    return bounds;
}

} // namespace v1
} // namespace mote
