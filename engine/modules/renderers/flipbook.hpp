#pragma once

#include "modules/renderers/sketch.hpp"

namespace mote {

struct Flipbook : Object {
    Int2 grid{};
    std::optional<int> frames;
    NumberValue fps, frame;
    std::optional<bool> loop;
    bool random_start = false, blend = false;

    static void describe(Fields<Flipbook>& f);
    void check(Diagnostics& diagnostics) const;

    // Cuts the sketch's texture into cells, and adds the particle's place among them to its record.
    void sketch(DrawBuilder& sketch) const;
};

} // namespace mote
