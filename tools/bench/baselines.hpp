#pragma once

#include <cstddef>

// Hand-written SIMD loops that the engine is measured against.
namespace mote::bench {

// Adds 1 to each of `count` floats. `count` must be a multiple of 16.
void increment_all(float* values, size_t count);

// Writes `count` floats, a multiple of 16, without reading them into the cache. `values` is aligned to 64
// bytes.
void stream_zeros(float* values, size_t count);

// Computes each body's gravitational acceleration from all bodies. `count` must be a multiple of 16. `bodies`
// holds four consecutive arrays of `count` floats (x, y, z and mass), and `accelerations` receives three.
void all_pairs(const float* bodies, size_t count, float softening, float* accelerations);

} // namespace mote::bench
