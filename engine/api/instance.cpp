#include "api/state.hpp"
#include "format/limits.hpp"
#include "format/text.hpp"

#include <fmt/core.h>

#include <cmath>

namespace mote::inline v1 {
namespace {

constexpr double longest_seek = 3600; // Seconds. A seek may have to take every step.

bool are_finite(std::span<const float> numbers) {
    return std::ranges::all_of(numbers, [](float number) { return std::isfinite(number); });
}

// Of an emitter or a parameter.
template <class Named>
size_t index_of(std::string_view name, const std::vector<Named>& all, const char* noun) {
    const auto found = std::ranges::find(all, name, &Named::name);
    if (found != all.end())
        return static_cast<size_t>(found - all.begin());
    std::vector<std::string> names(all.size());
    std::ranges::transform(all, names.begin(), &Named::name);
    throw std::invalid_argument(
        fmt::format("the effect has no {} {}. {}", noun, in_quotes(name), suggest(name, names)));
}

} // namespace

InstanceTransform stance_of(const Transform& transform) {
    const auto& [x, y, z, w] = transform.rotation;
    const double norm = double{x} * x + double{y} * y + double{z} * z + double{w} * w;
    if (!are_finite(transform.position) || !std::isfinite(norm) || norm == 0 ||
        !(transform.scale >= 0 && transform.scale <= 1e6F))
        throw std::invalid_argument("a transform needs a finite position, a quaternion that is not zero, and "
                                    "a scale from 0 to 1e6");
    const double k = 2 / norm;
    return {{transform.position[0], transform.position[1], transform.position[2]},
            {{{1 - k * (y * y + z * z), k * (x * y + z * w), k * (x * z - y * w)},
              {k * (x * y - z * w), 1 - k * (x * x + z * z), k * (y * z + x * w)},
              {k * (x * z + y * w), k * (y * z - x * w), 1 - k * (x * x + y * y)}}},
            transform.scale};
}

std::shared_ptr<void> Instance::State::borrow_gpu() const {
    return uses_gpu ? world->simulators->borrow_gpu() : nullptr;
}

Player& Instance::State::started() {
    Player& playing = player.value();
    if (phase == Phase::waiting) {
        phase = Phase::glimpsed;
        playing.seek(0);
    }
    return playing;
}

Player& Instance::State::running() {
    Player& playing = started();
    phase = Phase::running;
    return playing;
}

Player& Instance::State::to_change() {
    Player& playing = player.value();
    if (phase == Phase::glimpsed) {
        const auto borrowed = borrow_gpu();
        const bool was_stopped = playing.is_stopped();
        playing.restart();
        if (was_stopped)
            playing.stop();
        phase = Phase::waiting;
    }
    return playing;
}

void Instance::State::set_transform(const Transform& transform, bool glides) {
    stance = stance_of(transform);
    const bool moves_trails =
        !glides && std::ranges::any_of(player.value().program().emitters, &EmitterProgram::has_local_trails);
    const auto borrowed = moves_trails ? borrow_gpu() : nullptr;
    to_change().set_transform(stance, glides);
}

void Instance::State::play(const std::shared_ptr<const Program>& program) {
    Simulators& simulators = *world->simulators;
    const bool will_use_gpu = std::ranges::any_of(program->emitters, [&](const EmitterProgram& emitter) {
        return simulators.choose(emitter) != Backend::cpu;
    });
    const auto borrowed = uses_gpu || will_use_gpu ? simulators.borrow_gpu() : nullptr;
    Player next(program, simulators.factory());
    if (seed)
        next.set_seed(*seed);
    for (size_t i = 0; i < program->parameters.size(); ++i)
        if (const auto set = parameters.find(program->parameters[i].name);
            set != parameters.end() && set->second.size() == program->parameters[i].initial.size())
            next.set_parameter(i, set->second);
    next.set_transform(stance, false);
    if (player && player->is_stopped())
        next.stop();
    if (player && phase != Phase::waiting && !next.continue_from(*player))
        next.seek(std::min(player->time(), longest_seek));
    player = std::move(next);
    uses_gpu = will_use_gpu;
}

size_t Instance::State::live_count() {
    const auto borrowed = borrow_gpu();
    Player& playing = started();
    size_t count = 0;
    for (size_t emitter = 0; emitter < playing.program().emitters.size(); ++emitter)
        count += playing.particle_counts(emitter).alive;
    return count;
}

void Instance::State::end() {
    player.reset();
    effect.reset();
    world = nullptr;
}

Instance::State& Instance::changed() const {
    if (!state_ || state_->world == nullptr)
        throw std::invalid_argument("the instance is not in a world");
    return *state_;
}

void Instance::set_transform(const Transform& transform) {
    changed().set_transform(transform, !changed().is_paused);
}
void Instance::teleport(const Transform& transform) { changed().set_transform(transform, false); }

void Instance::set_seed(uint32_t seed) {
    State& state = changed();
    const auto borrowed = state.borrow_gpu();
    state.seed = seed;
    state.player.value().set_seed(seed);
    state.phase = State::Phase::waiting;
}

void Instance::set_parameter(std::string_view name, std::span<const float> values) {
    State& state = changed();
    const Player& player = state.player.value();
    const size_t index = index_of(name, player.program().parameters, "parameter");
    const size_t width = player.program().parameters[index].initial.size();
    if (values.size() != width || !are_finite(values))
        throw std::invalid_argument(fmt::format("the parameter {} takes {} finite number{}", in_quotes(name),
                                                width, width == 1 ? "" : "s"));
    auto kept = state.parameters.find(name);
    if (kept == state.parameters.end())
        kept = state.parameters.try_emplace(std::string(name)).first;
    kept->second.assign(values.begin(), values.end());
    state.to_change().set_parameter(index, kept->second);
}

void Instance::play() { changed().is_paused = false; }
void Instance::pause() { changed().is_paused = true; }
void Instance::stop_emitting() { changed().to_change().stop(); }
void Instance::resume_emitting() { changed().to_change().light(); }

void Instance::restart() {
    State& state = changed();
    const auto borrowed = state.borrow_gpu();
    state.player.value().restart();
    state.phase = State::Phase::waiting;
    state.next_look = 0;
}

void Instance::seek(double seconds) {
    State& state = changed();
    if (!(seconds >= 0 && seconds <= longest_seek))
        throw std::invalid_argument(fmt::format("a seek goes to a time from 0 to {} seconds", longest_seek));
    const auto borrowed = state.borrow_gpu();
    Player& player = state.player.value();
    player.set_transform(state.stance, false);
    player.seek(seconds);
    state.phase = State::Phase::running;
    state.next_look = 0;
}

void Instance::burst(std::string_view emitter, uint32_t count) {
    State& state = changed();
    const size_t index = index_of(emitter, state.player.value().program().emitters, "emitter");
    if (count > limits::emitter_particles)
        throw std::invalid_argument(
            fmt::format("a burst of {} is over the limit of {} particles", count, limits::emitter_particles));
    const auto borrowed = state.borrow_gpu();
    state.running().burst(index, count);
}

void Instance::remove() {
    if (state_ && state_->world != nullptr) {
        const auto borrowed = state_->borrow_gpu();
        state_->end();
    }
}

double Instance::time() const { return state_ && state_->player ? state_->player->time() : 0; }
size_t Instance::live_count() const { return state_ && state_->player ? state_->live_count() : 0; }

bool Instance::is_finished() const {
    if (!state_ || !state_->player)
        return true;
    return state_->live_count() == 0 && !state_->started().will_emit();
}

std::optional<Bounds> Instance::bounds() const {
    if (!state_ || !state_->player)
        return {};
    const auto borrowed = state_->borrow_gpu();
    Player& player = state_->started();
    std::optional<BoundingBox> all;
    for (size_t emitter = 0; emitter < player.program().emitters.size(); ++emitter)
        if (const auto part = player.bounds(emitter))
            include(all, *part);
    if (!all)
        return {};
    Bounds bounds{};
    for (size_t axis = 0; axis < 3; ++axis) {
        bounds.low[axis] = static_cast<float>(all->low[axis]);
        bounds.high[axis] = static_cast<float>(all->high[axis]);
    }
    return bounds;
}

} // namespace mote::inline v1
