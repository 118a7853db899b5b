#pragma once

#include "runtime/simulator.hpp"

#include <any>

namespace mote {

// A simulator's complete state between two steps, in a form that every back end shares.
struct Snapshot {
    size_t count = 0;
    std::vector<uint32_t> words; // One column of `count` words for each attribute.
    std::vector<bool> dead;
    uint32_t next_id = 0;
    uint64_t dropped = 0;
    // For each event: the spawns that an event cycle deferred to the next step.
    std::vector<SpawnRequest> queued;

    std::any spawn_log = {}; // With `words`, this is a stateless simulator's whole state.

    std::span<uint32_t> column(size_t attribute) {
        return std::span(words).subspan(attribute * count, count);
    }
    std::span<const uint32_t> column(size_t attribute) const {
        return std::span(words).subspan(attribute * count, count);
    }
};

// Converts the live particles of one version of an emitter to the layout of another. Attributes are matched
// by name, and a new attribute gets the value that it would have had at spawn. If the particles do not all
// fit, the oldest are dropped, and all are if the emitter has another parent. `uniforms` are the new
// version's, at the end of the last step.
Snapshot migrate_snapshot(const Snapshot& snapshot, const EmitterProgram& from, const EmitterProgram& to,
                          std::span<const double> uniforms);

// Pushes the particles away from their centroid. Each gains about `rate` times its distance, per second.
void scatter(Snapshot& snapshot, const EmitterProgram& emitter, float rate);

// Translates the stored points of the particles' trails.
void translate_trails(Snapshot& snapshot, const EmitterProgram& emitter, const Point& offset);

} // namespace mote
