#include "compiler/analysis/spawn_bounds.hpp"

#include "format/text.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

namespace mote {
namespace {

double product(double a, double b) { return a == 0 || b == 0 ? 0 : a * b; }

} // namespace

double SpawnBounds::spawns_within(size_t emitter, double seconds, double round_trip) {
    round_trip_ = round_trip;
    visits_left_ = 4096; // Caps the search, which is exponential when chains split and rejoin.
    return spawns(emitter, seconds);
}

double SpawnBounds::spawns(size_t emitter, double seconds) {
    if (visiting_[emitter])
        return round_trip_;
    if (--visits_left_ < 0)
        return infinity;
    // Bursts cost time too.
    visits_left_ -= static_cast<int>(all_bounds_[emitter].schedule.bursts.size() / 64);
    visiting_[emitter] = true;
    const EventGraph::Entry& entry = event_graph_.emitters()[emitter];
    const Schedule& schedule = all_bounds_[emitter].schedule;
    double total = (all_bounds_[emitter].*which_).spawns_within(schedule, seconds);
    if (const std::optional<size_t> parent = entry.parent_emitter) {
        // A parent particle runs the schedule only for this long.
        const double active =
            std::max(std::min((all_bounds_[*parent].*which_).lifetime, last_spawn_time(schedule)) -
                         schedule.start,
                     0.0) *
            (1 + 1e-5);
        // A burst may fire early by a millionth of its parent's age. The cap covers an age of about a day.
        const double early = std::min(2e-6 * (active + 1), 0.1);
        total = product(
            spawns_of_parent(*parent, seconds + active),
            (all_bounds_[emitter].*which_).spawns_within(schedule, std::min(seconds + early, active)));
    } else {
        for (const EventGraph::Parent& parent : entry.parents)
            total += spawns_from(parent, seconds);
    }
    visiting_[emitter] = false;
    return total;
}

double SpawnBounds::spawns_from(const EventGraph::Parent& parent, double seconds) {
    const Event& event = event_graph_.event_of(parent);
    const EmitterBounds& emitter_bounds = all_bounds_[parent.emitter];
    const EmissionBounds& bounds = emitter_bounds.*which_;
    const double shortest = emitter_bounds.can_be_killed ? 0 : bounds.min_lifetime;

    // Only parents spawned within `spawn_window` seconds can trigger the event in the interval, and each does
    // so at most `times` times.
    double spawn_window = seconds + bounds.lifetime, times = 1;
    if (event.on == Trigger::birth)
        spawn_window = seconds;
    else if (event.on == Trigger::interval)
        times = std::min(std::floor(seconds / event.interval) + 1,
                         std::floor(bounds.lifetime / event.interval * (1 + 1e-5)));
    else if (event.on == Trigger::collision)
        times = emitter_bounds.can_bounce      ? (which_ == &EmitterBounds::worst ? infinity : 2)
                : emitter_bounds.can_be_killed ? 1
                                               : 0;
    else if (std::isinf(shortest))
        times = 0;
    else
        spawn_window -= shortest;

    return product(product(spawns_of_parent(parent.emitter, spawn_window), times),
                   bounds.event_counts[parent.event]);
}

// Also uses the emitter's stated capacity to bound its spawns.
double SpawnBounds::spawns_of_parent(size_t parent, double seconds) {
    const double shortest =
        all_bounds_[parent].can_be_killed ? 0 : (all_bounds_[parent].*which_).min_lifetime;
    const std::optional<uint32_t> capacity = event_graph_.emitters()[parent].emitter->capacity;
    const double unlimited = spawns(parent, seconds);
    return capacity && shortest > 0
               ? std::min(unlimited,
                          *capacity * (std::isinf(shortest) ? 1 : std::ceil(seconds / shortest) + 2))
               : unlimited;
}

// Returns whether the event fires only when the particle dies.
bool SpawnBounds::replaces_itself(const EventGraph::Parent& parent) const {
    const Trigger on = event_graph_.event_of(parent).on;
    return on == Trigger::death || (on == Trigger::collision && !all_bounds_[parent.emitter].can_bounce);
}

void SpawnBounds::check_cycles(Diagnostics& diagnostics) {
    const std::vector<EventGraph::Entry>& entries = event_graph_.emitters();
    const auto is_open = [&](size_t entry) { return !entries[entry].emitter->capacity; };
    std::vector<size_t> reported;
    for (size_t source = 0; source < entries.size(); ++source) {
        const auto shares_cycle = [&](size_t other) {
            return event_graph_.has_path(source, other, is_open) &&
                   event_graph_.has_path(other, source, is_open);
        };
        if (!is_open(source) || !event_graph_.has_path(source, source, is_open) ||
            std::any_of(reported.begin(), reported.end(), shares_cycle))
            continue;
        // A cycle is bounded if finitely many particles enter it and each one has at most one successor.
        double successors = std::isinf(spawns_within(source, infinity, 0)) ? infinity : 0;
        for (size_t event = 0; event < entries[source].targets.size(); ++event) {
            const size_t target = entries[source].targets[event];
            if (target == EventGraph::no_target || !is_open(target) ||
                (target != source && !event_graph_.has_path(target, source, is_open)))
                continue;
            const bool is_child = event_graph_.is_child_link({source, event});
            successors += is_child ? infinity
                                   : product((all_bounds_[source].*which_).event_counts[event],
                                             replaces_itself({source, event}) ? 1 : infinity);
            if (successors > 1) {
                diagnostics.report(Code::unbounded_cycle,
                                   is_child ? entries[target].emitter->location_of("parent")
                                            : event_graph_.event_of({source, event}).location_of("emitter"),
                                   fmt::format("this {} is part of a cycle that can grow without bound",
                                               is_child ? "parent" : "event"),
                                   fmt::format(R"(Give {}, or another emitter of the cycle, a "capacity".)",
                                               in_quotes(entries[target].emitter->name.value_or(""))));
                reported.push_back(source);
                break;
            }
        }
    }
}

} // namespace mote
