#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <span>

// Transposes between streams, which hold one word of every element, and records, which hold every word of
// one element. The streams must be padded as simd.hpp says.
namespace mote::cpu {

inline constexpr size_t max_record_bytes = 256;
inline constexpr uint32_t no_place = ~0U;

// Four consecutive words of a record, or all of a shorter one.
struct WordGroup {
    std::array<const float*, 4> streams; // If the group is constant, the first points to its four words.
    uint32_t offset;                     // Bytes from the start of the record.
    uint16_t words = 4;
    bool is_constant = false;
};

// Writes element i of the streams to the record at `places[i]`, unless that is `no_place`, or to record i if
// `places` is null. Records are `stride` bytes apart, and need no alignment.
void write_records(std::span<const WordGroup> groups, size_t count, const uint32_t* places,
                   std::byte* records, size_t stride);

// Copies words 0 to 3 of the record `indices[i]` to element i of four streams. Records are `stride` floats
// apart, and `count` is a multiple of 4.
void read_records(const float* records, size_t stride, const uint32_t* indices, size_t count,
                  const std::array<float*, 4>& streams);

} // namespace mote::cpu
