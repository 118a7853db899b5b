#pragma once

#include "mote/batch.h"
#include "runtime/draw_list.hpp"

#include <map>

namespace mote {

// Converts a draw list to the public batches of mote/batch.h. It reuses its memory from frame to frame.
class BatchMaker {
public:
    // The vertex data must be in memory. The result is valid until the next call.
    std::span<const mote_batch> make(const DrawList& list, const View& view);

private:
    // Consecutive particles that are drawn alike. They make one batch for each material.
    struct Run {
        std::span<const mote_material> materials;
        size_t count;
        uint32_t strip_length;
        bool is_solid;
    };

    // Returns a material for each part of a mesh, and one for any other draw.
    std::span<const mote_material> materials_of(const DrawItem& item);

    // Appends an item's points to `particles_`, and their runs to `runs_`.
    void add(const DrawItem& item, bool is_solid, const View& view);

    std::map<std::weak_ptr<const DrawState>, std::vector<mote_material>, std::owner_less<>> materials_;
    std::vector<uint32_t> indices_, strip_lengths_;
    std::vector<mote_particle> particles_;
    std::vector<Run> runs_;
    std::vector<mote_batch> batches_;
};

} // namespace mote
