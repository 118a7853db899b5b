#pragma once

#include "runtime/simulator.hpp"

#include <any>

namespace mote {

// All that a simulator holds between two steps, on any back end.
struct Snapshot {
    size_t count = 0;
    std::vector<uint32_t> words; // `count` for each attribute in turn.
    std::vector<bool> dead;
    uint32_t next_id = 0;
    uint64_t dropped = 0;
    std::vector<SpawnRequest> queued; // For each event: what a cycle has left for the next step.

    std::any spawn_log = {}; // All that a stateless simulator has, with `words`.

    std::span<uint32_t> column(size_t attribute) {
        return std::span(words).subspan(attribute * count, count);
    }
    std::span<const uint32_t> column(size_t attribute) const {
        return std::span(words).subspan(attribute * count, count);
    }
};

// The living particles of one version of an emitter, in the layout of another. Attributes are matched by
// name, and one that is new starts as it would have for such a birth. If they do not all fit, the oldest go.
// `uniforms` are the new version's, at the end of the last step.
Snapshot carried_over(const Snapshot& snapshot, const EmitterProgram& from, const EmitterProgram& to,
                      std::span<const double> uniforms);

// Throws the particles away from their centre, at about that many times their spread each second.
void scatter(Snapshot& snapshot, const EmitterProgram& emitter, float briskness);

// Moves all that the particles remember of their paths.
void shift_paths(Snapshot& snapshot, const EmitterProgram& emitter, const Point& by);

} // namespace mote
