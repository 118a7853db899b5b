#pragma once

#include <array>
#include <cstddef>
#include <cstdint>

// Transposes between streams, which hold one word of every element, and records, which hold every word of
// one element. The streams must be padded as simd.hpp says.
namespace mote::cpu {

// Copies element i of four streams to words 0 to 3 of record i, with `count` rounded up to a multiple of 4.
// Records are `stride` floats apart. If that is under 4, each record overwrites the excess of the one before.
void write_records(const std::array<const float*, 4>& streams, size_t count, float* records, size_t stride);

// Copies words 0 to 3 of the record `indices[i]` to element i of four streams. Records are `stride` floats
// apart, and `count` is a multiple of 4.
void read_records(const float* records, size_t stride, const uint32_t* indices, size_t count,
                  const std::array<float*, 4>& streams);

// Copies memory without reading the destination into the cache, which is faster if it would not stay there.
// Other threads may not see the bytes until this one calls `finish_streaming`.
void stream_bytes(std::byte* to, const std::byte* from, size_t size);
void finish_streaming();

} // namespace mote::cpu
