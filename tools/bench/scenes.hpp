#pragma once

#include "bench/timing.hpp"
#include "gl/device.hpp"

#include <string>

// The measured workloads. One call of a Workload runs one simulation step or one frame.
namespace mote::bench {

// A steady-state emitter: cone emission, a lifetime of 2 s, gravity, linear drag, and size and colour over
// life.
struct Fountain {
    size_t particles;
    bool has_turbulence = false, is_sorted = false;

    // SI units, with the spread in degrees.
    static constexpr double lifetime = 2, spread = 20, min_speed = 8, max_speed = 10, drag = 0.3;
    std::string effect() const;
};

// Simulates `effect` for `warm_up` seconds. Each call then runs one step.
Workload step_workload(const std::string& effect, double warm_up, int threads = 1);
// Each call steps every instance, computes its render data and sorts it if needed. As in a game, the
// instances are movable and a frame falls between two steps.
Workload frame_workload(const std::string& effect, size_t instances = 1);

// Returns an effect with 1,000 repelling particles per cubic metre, which gives each about 14 neighbours.
std::string repulsion_effect(size_t particles);
// Returns an effect with all-pairs gravitation.
std::string gravitation_effect(size_t stars);

// Reads and writes 32 bytes per particle: the memory-bandwidth floor of a step.
Workload memory_baseline(size_t particles);
// Reads and writes the state once, and writes the vertices: the memory-bandwidth floor of a frame.
Workload frame_baseline(size_t state_bytes, size_t vertex_bytes);
Workload all_pairs_baseline(size_t stars);

// Updates the same fountain with osgParticle, which always computes size and colour too. Empty in a build
// without it.
Workload osg_fountain(const Fountain& fountain);

// Returns three workloads that upload and draw `count` small billboards: Mote, including its render data; a
// minimal instanced program; and a minimal indexed program. They need a current OpenGL context.
std::array<Workload, 3> billboard_draws(gl::Device& device, size_t count);

struct Allocations {
    size_t count, bytes;
};
// Returns the totals of `operator new` since the program started.
Allocations allocations_so_far();

} // namespace mote::bench
