#pragma once

#include <cstddef>

// Hand-written SIMD loops that the engine is measured against.
namespace mote::bench {

// Reads and writes `count` floats, a multiple of 16.
void touch(float* values, size_t count);

// The gravitational acceleration of each of `count` bodies, a multiple of 16, from all of them.
// `bodies` is four arrays of `count`, end to end: x, y, z and mass; `accelerations` is three.
void all_pairs(const float* bodies, size_t count, float softening, float* accelerations);

} // namespace mote::bench
