#pragma once

#include "mote/batch.h"
#include "runtime/draw_list.hpp"

#include <map>

namespace mote {

// Turns the renderers' own records into the one public form. It reuses its memory from frame to frame.
class BatchMaker {
public:
    // The records must be in memory.
    std::span<const mote_batch> make(const DrawList& list);

private:
    const mote_material& material_of(const DrawItem& item);

    std::map<std::weak_ptr<const Appearance>, mote_material, std::owner_less<>> materials_;
    std::vector<mote_particle> particles_;
    std::vector<mote_batch> batches_;
};

} // namespace mote
