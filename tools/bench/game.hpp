#pragma once

#include "bench/scenes.hpp"

// Workloads that use Mote as a game does, through the public API. One call is one frame at 60 Hz.
namespace mote::bench {

enum class Output {
    batches,
    compact, // `write_vertices`, with a position, a size and a colour in 24 bytes.
};

struct GameWorkload {
    Workload frame;
    size_t particles, vertices; // In a typical frame.
    size_t state_bytes;         // The attributes of those particles.
    size_t vertex_bytes;
};

// Keeps 200 of the gallery's explosions in view, and replaces the oldest five in each frame.
GameWorkload explosion_churn(Output output, int threads = 1);
GameWorkload game_fountain(const Fountain& fountain, Output output);
enum class Hidden { playing, paused, asleep };
// Has 2,000 of the gallery's campfires behind the camera.
Workload hidden_campfires(Hidden state);
// Bounces 10,000 particles on rolling ground of 2 * side * side triangles.
Workload particles_on_terrain(size_t side);
// Adds, starts and removes a campfire with a prewarm of three seconds.
Workload prewarmed_campfire(bool shares_seed);

// Returns the seconds of the longest frame while a new OpenGL context, without Mesa's shader cache, draws its
// first explosion.
double longest_first_frame(bool is_prepared);

// Returns the heap that each of 200 explosions holds after it has been drawn, in bytes.
size_t explosion_memory();

// Returns the text of an effect of the gallery.
std::string gallery_effect(const std::string& name);

} // namespace mote::bench
