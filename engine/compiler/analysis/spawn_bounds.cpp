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
    visits_left_ = 4096; // Chains that part and join again would take exponential time.
    return births(emitter, seconds);
}

double SpawnBounds::births(size_t emitter, double seconds) {
    if (visiting_[emitter])
        return round_trip_;
    if (--visits_left_ < 0)
        return infinity;
    visits_left_ -= static_cast<int>(emissions_[emitter].schedule.bursts.size() / 64); // Each is looked at.
    visiting_[emitter] = true;
    double total = (emissions_[emitter].*which_).spawns_within(emissions_[emitter].schedule, seconds);
    for (const EventGraph::Parent& parent : event_graph_.emitters()[emitter].parents)
        total += births_by(parent, seconds);
    visiting_[emitter] = false;
    return total;
}

double SpawnBounds::births_by(const EventGraph::Parent& parent, double seconds) {
    const Event& event = event_graph_.event_of(parent);
    const EmitterBounds& emission = emissions_[parent.emitter];
    const EmissionBounds& output = emission.*which_;
    const double shortest = emission.can_be_killed ? 0 : output.min_lifetime;

    // How many particles have the event in the stretch, by when they must have been born, and how often each
    // does.
    double born_within = seconds + output.lifetime, times = 1;
    if (event.on == Trigger::birth)
        born_within = seconds;
    else if (event.on == Trigger::interval)
        times = std::min(std::floor(seconds / event.interval) + 1,
                         std::floor(output.lifetime / event.interval * (1 + 1e-5)));
    else if (event.on == Trigger::collision)
        times = emission.can_bounce      ? (which_ == &EmitterBounds::worst ? infinity : 2)
                : emission.can_be_killed ? 1
                                         : 0;
    else if (std::isinf(shortest))
        times = 0;
    else
        born_within -= shortest;

    double parents = births(parent.emitter, born_within);
    if (const auto capacity = event_graph_.emitters()[parent.emitter].emitter->capacity;
        capacity && shortest > 0)
        parents =
            std::min(parents, *capacity * (std::isinf(shortest) ? 1 : std::ceil(born_within / shortest) + 2));
    return product(product(parents, times), output.event_counts[parent.event]);
}

// Whether the event comes only with the particle's end.
bool SpawnBounds::replaces_itself(const EventGraph::Parent& parent) const {
    const Trigger on = event_graph_.event_of(parent).on;
    return on == Trigger::death || (on == Trigger::collision && !emissions_[parent.emitter].can_bounce);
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
        // A cycle is bounded if its input ends, and each particle leaves at most one in its place.
        double heirs = std::isinf(spawns_within(source, infinity, 0)) ? infinity : 0;
        for (size_t event = 0; event < entries[source].targets.size(); ++event) {
            const size_t target = entries[source].targets[event];
            if (target == EventGraph::no_target || !is_open(target) ||
                (target != source && !event_graph_.has_path(target, source, is_open)))
                continue;
            heirs += product((emissions_[source].*which_).event_counts[event],
                             replaces_itself({source, event}) ? 1 : infinity);
            if (heirs > 1) {
                diagnostics.report(Code::unbounded_cycle,
                                   event_graph_.event_of({source, event}).location_of("emitter"),
                                   "this event is part of a cycle that can grow without bound",
                                   fmt::format(R"(Give {}, or another emitter of the cycle, a "capacity".)",
                                               in_quotes(entries[target].emitter->name.value_or(""))));
                reported.push_back(source);
                break;
            }
        }
    }
}

} // namespace mote
