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

bool are_finite(std::span<const float> numbers) {
    return std::ranges::all_of(numbers, [](float number) { return std::isfinite(number); });
}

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

Playback& playback_of(const std::shared_ptr<Instance::State>& state) {
    if (!state || !state->playback)
        throw std::invalid_argument("the instance is not in a world");
    return *state->playback;
}

} // namespace

InstanceTransform to_instance_transform(const Transform& transform) {
    const auto& [x, y, z, w] = transform.rotation;
    const double norm = double{x} * x + double{y} * y + double{z} * z + double{w} * w;
    if (!are_finite(transform.position) || !std::isfinite(norm) || norm == 0 ||
        !(std::abs(transform.scale) <= 1e6F))
        throw std::invalid_argument("a transform needs a finite position, a quaternion that is not zero, and "
                                    "a scale from -1e6 to 1e6");
    const double k = 2 / norm;
    InstanceTransform result{{transform.position[0], transform.position[1], transform.position[2]},
                             {{{1 - k * (y * y + z * z), k * (x * y + z * w), k * (x * z - y * w)},
                               {k * (x * y - z * w), 1 - k * (x * x + z * z), k * (y * z + x * w)},
                               {k * (x * z + y * w), k * (y * z - x * w), 1 - k * (x * x + y * y)}}},
                             std::abs(transform.scale)};
    for (Point& axis : result.axes)
        for (double& component : axis)
            component = transform.scale < 0 ? -component : component;
    return result;
}

void Instance::set_transform(const Transform& transform) {
    Playback& playback = playback_of(state_);
    playback.set_transform(to_instance_transform(transform), !state_->is_paused);
}

void Instance::teleport(const Transform& transform) {
    Playback& playback = playback_of(state_);
    playback.set_transform(to_instance_transform(transform), false);
    playback.player().place_colliders();
}

void Instance::set_velocity(const std::array<float, 3>& linear, const std::array<float, 3>& angular) {
    Playback& playback = playback_of(state_);
    if (!are_finite(linear) || !are_finite(angular))
        throw std::invalid_argument("a velocity must be finite");
    playback.set_velocity(
        InstanceVelocity{{linear[0], linear[1], linear[2]}, {angular[0], angular[1], angular[2]}});
}

void Instance::clear_velocity() { playback_of(state_).set_velocity(std::nullopt); }

void Instance::set_seed(uint32_t seed) { playback_of(state_).set_seed(seed); }

void Instance::set_parameter(std::string_view name, std::span<const float> values) {
    Playback& playback = playback_of(state_);
    const size_t index = index_of(name, playback.program().parameters, "parameter");
    const size_t width = playback.program().parameters[index].initial.size();
    if (values.size() != width || !are_finite(values))
        throw std::invalid_argument(fmt::format("the parameter {} takes {} finite number{}", in_quotes(name),
                                                width, width == 1 ? "" : "s"));
    std::array<double, 4> components{};
    assert(width <= components.size());
    std::ranges::copy(values, components.begin());
    playback.set_parameter(index, std::span(components).first(width));
}

void Instance::play() {
    playback_of(state_);
    state_->is_paused = false;
}

void Instance::pause() {
    playback_of(state_);
    state_->is_paused = true;
}

void Instance::stop_emitting() { playback_of(state_).stop_emitting(); }
void Instance::resume_emitting() { playback_of(state_).resume_emitting(); }

void Instance::restart() {
    playback_of(state_).restart();
    state_->next_count_time = 0;
}

void Instance::seek(double seconds) {
    Playback& playback = playback_of(state_);
    if (!(seconds >= 0 && seconds <= Playback::max_replay_seconds))
        throw std::invalid_argument(
            fmt::format("the time of a seek must be from 0 to {} seconds", Playback::max_replay_seconds));
    const GpuScope scope = playback.enter_gpu();
    playback.set_transform(playback.settings().transform, false); // The whole seek happens where it is now.
    playback.seek(seconds);
    state_->next_count_time = 0;
}

void Instance::burst(std::string_view emitter, uint32_t count) {
    Playback& playback = playback_of(state_);
    const size_t index = index_of(emitter, playback.program().emitters, "emitter");
    if (count > limits::emitter_particles)
        throw std::invalid_argument(
            fmt::format("a burst of {} is over the limit of {} particles", count, limits::emitter_particles));
    if (const auto& parent = playback.program().emitters[index].parent)
        throw std::invalid_argument(
            fmt::format("the emitter {} spawns only on the particles of {}. Request the burst there",
                        in_quotes(emitter), in_quotes(parent->name)));
    playback.burst(index, count);
}

void Instance::remove() {
    if (state_)
        state_->remove();
}

double Instance::time() const { return state_ && state_->playback ? state_->playback->player().time() : 0; }

size_t Instance::live_count() const {
    return state_ && state_->playback ? state_->playback->particle_count() : 0;
}

bool Instance::is_finished() const { return !state_ || !state_->playback || state_->playback->is_finished(); }

std::optional<Bounds> Instance::bounds() const {
    const auto box = state_ && state_->playback ? state_->playback->bounds() : std::nullopt;
    if (!box)
        return {};
    Bounds bounds{};
    for (size_t axis = 0; axis < 3; ++axis) {
        bounds.low[axis] = static_cast<float>(box->low[axis]);
        bounds.high[axis] = static_cast<float>(box->high[axis]);
    }
    return bounds;
}

} // namespace v1
} // namespace mote
