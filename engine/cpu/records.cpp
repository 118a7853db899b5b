#include "cpu/records.hpp"

#include "cpu/highway_targets.hpp"

#include <algorithm>
#include <cassert>
#include <cstring>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "cpu/records.cpp"
#include <hwy/foreach_target.h> // Includes this file again for each instruction set.

#include <hwy/cache_control.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace mote::cpu::HWY_NAMESPACE {
namespace {

namespace hn = hwy::HWY_NAMESPACE;

// Transposes a matrix of 4 x 4 words, given the addresses of its rows.
HWY_INLINE void transpose(const std::array<const float*, 4> from, const std::array<void*, 4> to) {
#if HWY_TARGET == HWY_SCALAR
    for (size_t row = 0; row < 4; ++row)
        for (size_t column = 0; column < 4; ++column)
            std::memcpy(static_cast<char*>(to[row]) + 4 * column, from[column] + row, 4);
#else
    const hn::Full128<float> words;
    const hn::Full128<uint64_t> pairs;
    const hn::Full128<uint8_t> bytes;
    const auto a = hn::LoadU(words, from[0]), b = hn::LoadU(words, from[1]), c = hn::LoadU(words, from[2]),
               d = hn::LoadU(words, from[3]);
    const auto ab_low = hn::BitCast(pairs, hn::InterleaveLower(words, a, b)),
               ab_high = hn::BitCast(pairs, hn::InterleaveUpper(words, a, b)),
               cd_low = hn::BitCast(pairs, hn::InterleaveLower(words, c, d)),
               cd_high = hn::BitCast(pairs, hn::InterleaveUpper(words, c, d));
    hn::StoreU(hn::BitCast(bytes, hn::InterleaveLower(pairs, ab_low, cd_low)), bytes,
               static_cast<uint8_t*>(to[0]));
    hn::StoreU(hn::BitCast(bytes, hn::InterleaveUpper(pairs, ab_low, cd_low)), bytes,
               static_cast<uint8_t*>(to[1]));
    hn::StoreU(hn::BitCast(bytes, hn::InterleaveLower(pairs, ab_high, cd_high)), bytes,
               static_cast<uint8_t*>(to[2]));
    hn::StoreU(hn::BitCast(bytes, hn::InterleaveUpper(pairs, ab_high, cd_high)), bytes,
               static_cast<uint8_t*>(to[3]));
#endif
}

// Writes the elements from i to i + 3 to four records.
HWY_INLINE void write_four(std::span<const WordGroup> groups, size_t i, const std::array<std::byte*, 4> to) {
    for (const WordGroup& group : groups) {
        const auto [a, b, c, d] = group.streams;
        const size_t offset = group.offset;
        if (group.is_constant) {
            std::array<float, 4> words;
            std::memcpy(words.data(), a, sizeof words);
            std::memcpy(to[0] + offset, words.data(), sizeof words);
            std::memcpy(to[1] + offset, words.data(), sizeof words);
            std::memcpy(to[2] + offset, words.data(), sizeof words);
            std::memcpy(to[3] + offset, words.data(), sizeof words);
        } else {
            transpose({a + i, b + i, c + i, d + i},
                      {to[0] + offset, to[1] + offset, to[2] + offset, to[3] + offset});
        }
    }
}

} // namespace

void write_records(std::span<const WordGroup> groups, size_t count, const uint32_t* places,
                   std::byte* records, size_t stride) {
    std::array<std::byte, max_record_bytes> discarded;
    const auto record = [&](size_t i) {
        const size_t place = i >= count ? no_place : places != nullptr ? places[i] : i;
        return place == no_place ? discarded.data() : records + place * stride;
    };
    size_t i = 0;
    if (const WordGroup& only = groups.front(); only.words < 4) {
        for (; i < count; ++i)
            for (size_t word = 0; word < only.words; ++word)
                std::memcpy(record(i) + 4 * word,
                            only.is_constant ? only.streams[0] + word : only.streams[word] + i, 4);
    }
    for (std::byte* to = records; places == nullptr && i + 4 <= count; i += 4, to += 4 * stride)
        write_four(groups, i, {to, to + stride, to + 2 * stride, to + 3 * stride});
    for (; i < count; i += 4)
        write_four(groups, i, {record(i), record(i + 1), record(i + 2), record(i + 3)});
}

void read_records(const float* records, size_t stride, const uint32_t* indices, size_t count,
                  const std::array<float*, 4>& streams) {
    assert(count % 4 == 0);
    const auto [a, b, c, d] = streams;
    for (size_t i = 0; i < count; i += 4)
        transpose({records + indices[i] * stride, records + indices[i + 1] * stride,
                   records + indices[i + 2] * stride, records + indices[i + 3] * stride},
                  {a + i, b + i, c + i, d + i});
}

} // namespace mote::cpu::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace mote::cpu {
namespace {

HWY_EXPORT(write_records);
HWY_EXPORT(read_records);

} // namespace

void write_records(std::span<const WordGroup> groups, size_t count, const uint32_t* places,
                   std::byte* records, size_t stride) {
    HWY_DYNAMIC_DISPATCH(write_records)(groups, count, places, records, stride);
}

void read_records(const float* records, size_t stride, const uint32_t* indices, size_t count,
                  const std::array<float*, 4>& streams) {
    HWY_DYNAMIC_DISPATCH(read_records)(records, stride, indices, count, streams);
}

} // namespace mote::cpu
#endif
