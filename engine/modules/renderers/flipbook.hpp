#pragma once

#include "modules/renderers/draw_builder.hpp"

namespace mote {

struct Flipbook : Object {
    Int2 grid{};
    std::optional<int> frames;
    NumberValue fps, frame;
    std::optional<bool> loop;
    bool random_start = false, blend = false;

    static void describe(Fields<Flipbook>& f);
    void check(Diagnostics& diagnostics) const;

    // Cuts the texture into cells, and adds the attribute `frames`.
    void build(DrawBuilder& draw, DrawTexture& texture) const;
};

} // namespace mote
