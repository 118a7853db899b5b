#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <optional>

// Transposes between streams, which hold one word of every element, and records, which hold every word of
// one element. The streams must be padded as simd.hpp says.
namespace mote::cpu {

// Copies element i of four streams to words 0 to 3 of record i, with `count` rounded up to a multiple of 4.
// Records are `stride` floats apart. If that is under 4, each record overwrites the excess of the one before.
void write_records(const std::array<const float*, 4>& streams, size_t count, float* records, size_t stride);

// Copies words 0 to 3 of the record `indices[i * index_stride]` to element i of four streams. Records are
// `stride` floats apart, and `count` is a multiple of 4.
void read_records(const float* records, size_t stride, const uint32_t* indices, size_t index_stride,
                  size_t count, const std::array<float*, 4>& streams);

// Describes how to assemble output records from shorter ones and constants, in groups of 16 bytes.
struct RecordExpansion {
    static constexpr size_t max_groups = 16;

    size_t bytes = 0; // Of an output record. Its last group ends with it, and may overlap the one before.
    size_t source_floats = 0;
    // For each group, the first of its four floats in a source record, or nothing if it is constant.
    std::array<std::optional<uint8_t>, max_groups> sources{};
    std::array<std::array<float, 4>, max_groups> constants{};
};

// Writes `repeats` consecutive records for each of `count` indices, or for 0 to `count` if `indices` is null.
// It writes `output` in ascending order, and never reads it.
//
// With `bypasses_cache`, it may use streaming stores, which are faster if the output would not stay in the
// cache. Other threads may then not see it until this one calls `finish_streaming`.
void expand_records(const RecordExpansion& expansion, const float* records, const uint32_t* indices,
                    size_t count, size_t repeats, std::byte* output, bool bypasses_cache);
void finish_streaming();

} // namespace mote::cpu
