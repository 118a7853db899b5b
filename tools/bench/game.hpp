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
// Has 2,000 of the gallery's campfires behind the camera.
Workload hidden_campfires(bool are_paused);

// Returns the heap that each of 200 explosions holds after it has been drawn, in bytes.
size_t explosion_memory();

// Returns the text of an effect of the gallery.
std::string gallery_effect(const std::string& name);

} // namespace mote::bench
