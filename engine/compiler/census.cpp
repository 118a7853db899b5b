#include "compiler/census.hpp"

#include "format/text.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

namespace mote {
namespace {

double product(double a, double b) { return a == 0 || b == 0 ? 0 : a * b; }

} // namespace

double Census::births_within(size_t emitter, double seconds, double round_trip) {
    round_trip_ = round_trip;
    visits_left_ = 4096; // Chains that part and join again would take exponential time.
    return births(emitter, seconds);
}

double Census::births(size_t emitter, double seconds) {
    if (visiting_[emitter])
        return round_trip_;
    if (--visits_left_ < 0)
        return endless;
    visits_left_ -= static_cast<int>(emissions_[emitter].schedule.bursts.size() / 64); // Each is looked at.
    visiting_[emitter] = true;
    double total = (emissions_[emitter].*which_).births_within(emissions_[emitter].schedule, seconds);
    for (const Lineage::Parent& parent : lineage_.members()[emitter].parents)
        total += births_by(parent, seconds);
    visiting_[emitter] = false;
    return total;
}

double Census::births_by(const Lineage::Parent& parent, double seconds) {
    const Event& event = lineage_.event_of(parent);
    const Emission& emission = emissions_[parent.emitter];
    const Output& output = emission.*which_;
    const double shortest = emission.can_be_killed ? 0 : output.shortest_life;

    // How many particles have the event in the stretch, by when they must have been born, and how often each
    // does.
    double born_within = seconds + output.lifetime, times = 1;
    if (event.on == Trigger::birth)
        born_within = seconds;
    else if (event.on == Trigger::interval)
        times = std::min(std::floor(seconds / event.interval) + 1,
                         std::floor(output.lifetime / event.interval * (1 + 1e-5)));
    else if (event.on == Trigger::collision)
        times = emission.can_bounce      ? (which_ == &Emission::worst ? endless : 2)
                : emission.can_be_killed ? 1
                                         : 0;
    else if (std::isinf(shortest))
        times = 0;
    else
        born_within -= shortest;

    double parents = births(parent.emitter, born_within);
    if (const auto capacity = lineage_.members()[parent.emitter].emitter->capacity; capacity && shortest > 0)
        parents =
            std::min(parents, *capacity * (std::isinf(shortest) ? 1 : std::ceil(born_within / shortest) + 2));
    return product(product(parents, times), output.event_counts[parent.event]);
}

// Whether the event comes only with the particle's end.
bool Census::replaces_itself(const Lineage::Parent& parent) const {
    const Trigger on = lineage_.event_of(parent).on;
    return on == Trigger::death || (on == Trigger::collision && !emissions_[parent.emitter].can_bounce);
}

void Census::check_cycles(Diagnostics& diagnostics) {
    const std::vector<Lineage::Member>& members = lineage_.members();
    const auto is_open = [&](size_t member) { return !members[member].emitter->capacity; };
    std::vector<size_t> reported;
    for (size_t source = 0; source < members.size(); ++source) {
        const auto shares_cycle = [&](size_t other) {
            return lineage_.leads(source, other, is_open) && lineage_.leads(other, source, is_open);
        };
        if (!is_open(source) || !lineage_.leads(source, source, is_open) ||
            std::any_of(reported.begin(), reported.end(), shares_cycle))
            continue;
        // A cycle is bounded if its input ends, and each particle leaves at most one in its place.
        double heirs = std::isinf(births_within(source, endless, 0)) ? endless : 0;
        for (size_t event = 0; event < members[source].targets.size(); ++event) {
            const size_t target = members[source].targets[event];
            if (target == Lineage::nobody || !is_open(target) ||
                (target != source && !lineage_.leads(target, source, is_open)))
                continue;
            heirs += product((emissions_[source].*which_).event_counts[event],
                             replaces_itself({source, event}) ? 1 : endless);
            if (heirs > 1) {
                diagnostics.report(Code::unbounded_cycle,
                                   lineage_.event_of({source, event}).location_of("emitter"),
                                   "this event is part of a cycle that can grow without bound",
                                   fmt::format(R"(Give {}, or another emitter of the cycle, a "capacity".)",
                                               in_quotes(members[target].emitter->name.value_or(""))));
                reported.push_back(source);
                break;
            }
        }
    }
}

} // namespace mote
