#pragma once

#include "runtime/player.hpp"

namespace mote {

struct DrawIndex {
    size_t emitter, draw;
};

// The renderers that write depth, in the order of the file.
std::vector<DrawIndex> solid_draws(const Program& program);
// Those that blend, in the order to draw them: by `order`, then from far to near, then as in the file.
// `view` is the direction that the camera looks in.
std::vector<DrawIndex> blended_draws(const Player& player, const Point& view);

} // namespace mote
