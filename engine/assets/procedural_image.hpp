#pragma once

#include "assets/image.hpp"
#include "ir/math.hpp"

namespace mote {

// Traces the premultiplied RGBA of one texel. x and y go from -1 to 1, rightward and downward.
using TexelTracer = std::function<std::array<ir::Float, 4>(int layer, ir::Float x, ir::Float y)>;

// Returns `layers` squares, one below the other. A kernel computes them when the texels are first read.
// `side` must be a power of two.
Image procedural_image(int side, int layers, TexelTracer trace);

// Hashes a lattice point to a value from 0 to 1.
ir::Float lattice_hash(ir::Word x, ir::Word y, uint32_t seed);
// Interpolates `lattice_hash` smoothly.
ir::Float value_noise(ir::Float x, ir::Float y, uint32_t seed);

} // namespace mote
