#pragma once

#include "bench/timing.hpp"

#include <string>

// The work that is measured. One call of a Work is one step, or one frame.
namespace mote::bench {

// A steady population: cone launch, two seconds of life, gravity, linear drag, size and colour over life.
struct Fountain {
    size_t particles;
    bool has_turbulence = false, is_sorted = false;

    static constexpr double lifetime = 2, spread = 20, slowest = 8, fastest = 10,
                            drag = 0.3; // SI, and degrees.
    std::string effect() const;
};

Work steps_of(const std::string& effect, double warm_up, int threads = 1);
// The step, the looks and any sorting, for each of several instances. As in a game, each can be moved, and a
// frame falls between two steps.
Work frames_of(const std::string& effect, size_t instances = 1);

std::string crowd(size_t particles); // A thousand to the cubic metre, each with about fourteen neighbours.
std::string galaxy(size_t stars);

Work memory_floor(size_t particles);
Work all_pairs_by_hand(size_t stars);

// osgParticle's update of the same fountain, which always includes its looks. Empty if it was not built in.
Work osg_fountain(const Fountain& fountain);

// Mote's looks, upload and draw of so many small billboards, and two minimal programs that upload and draw
// the same quads: as instances, and by index. They need a current context.
std::array<Work, 3> billboard_draws(size_t count);

struct Allocations {
    size_t count, bytes;
};
Allocations allocations_so_far();

} // namespace mote::bench
