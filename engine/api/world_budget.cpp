// The functions of World that thin particles, limit instances and count both.
#include "api/state.hpp"

#include <cmath>

namespace mote {
inline namespace v1 {
namespace {

// Returns how many particles an instance would have at a quality of 1, or 0 if it will spawn no more.
double demand_of(const Playback& playback) {
    double particles = 0;
    if (!playback.has_begun() || playback.player().will_emit())
        for (const EmitterProgram& emitter : playback.program().emitters)
            particles += emitter.typical_particles;
    return particles;
}

// Gives instances of equal priority an equal share of their demand, and returns how much of `room` they take.
double share_room(const World::State& world, std::span<Instance::State* const> instances, double room) {
    const auto wanted_quality = [&](const Playback& playback) {
        return world.quality_at(playback.settings().transform.origin);
    };
    double live = 0, dying = 0, wanted = 0;
    for (Instance::State* const instance : instances) {
        Playback& playback = instance->playback.value();
        const auto count = static_cast<double>(playback.recent_particle_count());
        const double demand = demand_of(playback) * wanted_quality(playback);
        live += count;
        dying += demand == 0 ? count : 0;
        wanted += demand;
    }
    // The demand is only an estimate, so spawning stops whenever the real count is over the budget.
    const double share = live > room  ? 0
                         : wanted > 0 ? std::floor(std::min((room - dying) / wanted, 1.0) * 64) / 64
                                      : 1;
    for (Instance::State* const instance : instances)
        instance->playback->set_quality(wanted_quality(*instance->playback) * share);
    return std::max(live, dying + wanted * share);
}

} // namespace

double World::State::quality_at(const Point& position) const {
    double nearness = 1;
    if (budget.full_quality_distance > 0 && !eyes.empty()) {
        nearness = 0;
        for (const Point& eye : eyes)
            nearness = std::max(nearness, budget.full_quality_distance / conventions.units() /
                                              glm::distance(to_glm(eye), to_glm(position)));
    }
    // Rounding to sixteenths lets instances at similar distances share a prewarm.
    return (budget.quality > 0 ? budget.quality : 1) * std::clamp(std::ceil(nearness * 16), 1.0, 16.0) / 16;
}

void World::State::apply_quality() {
    const bool thins = budget.quality > 0 || budget.full_quality_distance > 0 || budget.max_particles > 0;
    if (!thins && !has_thinned)
        return;
    has_thinned = thins || sleepers.size() > 0; // A sleeping instance keeps its quality until it wakes.
    selected.clear();
    for (const InstancePointer& instance : instances)
        if (instance->playback)
            selected.push_back(instance.get());
    if (budget.max_particles == 0) {
        for (Instance::State* const instance : selected)
            instance->playback->set_quality(quality_at(instance->playback->settings().transform.origin));
        return;
    }
    std::ranges::sort(selected, std::greater(), &Instance::State::priority);
    double room = budget.max_particles;
    for (auto first = selected.begin(); first != selected.end();) {
        const auto end = std::ranges::upper_bound(first, selected.end(), (*first)->priority, std::greater(),
                                                  &Instance::State::priority);
        room = std::max(room - share_room(*this, {first, end}, room), 0.0);
        first = end;
    }
}

void World::State::limit_instances(const std::shared_ptr<const Effect::Data>& effect, size_t room) {
    const auto limit = max_instances.find(effect);
    if (limit == max_instances.end())
        return;
    selected.clear();
    for (size_t i = 0; i < instances.size() + sleepers.size(); ++i)
        if (const InstancePointer& instance =
                i < instances.size() ? instances[i] : sleepers[i - instances.size()];
            instance->effect == effect)
            selected.push_back(instance.get());
    const size_t excess = selected.size() - std::min(selected.size(), limit->second - room);
    std::ranges::partial_sort(
        selected, selected.begin() + static_cast<ptrdiff_t>(excess), {},
        [](const Instance::State* instance) { return std::pair(instance->priority, instance->id); });
    for (Instance::State* const instance : std::span(selected).first(excess))
        instance->remove();
}

void World::set_budget(const mote_budget& budget) {
    if (!(budget.sleep_after >= 0 && budget.max_distance >= 0 && budget.full_quality_distance >= 0))
        throw std::invalid_argument("a budget's times and distances cannot be negative");
    if (!(budget.quality >= 0 && budget.quality <= 1))
        throw std::invalid_argument("a budget's quality must be from 0 to 1");
    state().budget = budget;
    state().has_thinned = true;
}

void World::set_max_instances(const Effect& effect, size_t count) {
    State& world = state();
    world.program_of(effect, effect.data_.get());
    world.max_instances[effect.data_] = count;
    std::erase_if(world.max_instances,
                  [](const auto& entry) { return entry.first.expired() || entry.second == 0; });
    world.limit_instances(effect.data_, 0);
}

mote_statistics World::statistics() {
    State& world = state();
    mote_statistics statistics = world.statistics;
    statistics.instances = size();
    statistics.sleeping_instances = world.sleepers.size();
    const GpuScope scope = world.enter_gpu();
    for (const State::InstancePointer& instance : world.instances) {
        if (std::optional<Playback>& playback = instance->playback) {
            statistics.particles += playback->recent_particle_count();
            statistics.particle_bytes += playback->player().particle_bytes();
        }
    }
    return statistics;
}

} // namespace v1
} // namespace mote
