#include "exec/records.hpp"

#include "exec/highway_targets.hpp"

#include <algorithm>
#include <cassert>
#include <cstring>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "exec/records.cpp"
#include <hwy/foreach_target.h> // Includes this file again for each instruction set.

#include <hwy/cache_control.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace mote::cpu::HWY_NAMESPACE {
namespace {

namespace hn = hwy::HWY_NAMESPACE;

// Transposes a matrix of 4 x 4 words, given the addresses of its rows.
HWY_INLINE void transpose(const std::array<const float*, 4> from, const std::array<float*, 4> to) {
#if HWY_TARGET == HWY_SCALAR
    for (size_t row = 0; row < 4; ++row)
        for (size_t column = 0; column < 4; ++column)
            std::memcpy(to[row] + column, from[column] + row, 4);
#else
    const hn::Full128<float> words;
    const hn::Full128<uint64_t> pairs;
    const auto a = hn::LoadU(words, from[0]), b = hn::LoadU(words, from[1]), c = hn::LoadU(words, from[2]),
               d = hn::LoadU(words, from[3]);
    const auto ab_low = hn::BitCast(pairs, hn::InterleaveLower(words, a, b)),
               ab_high = hn::BitCast(pairs, hn::InterleaveUpper(words, a, b)),
               cd_low = hn::BitCast(pairs, hn::InterleaveLower(words, c, d)),
               cd_high = hn::BitCast(pairs, hn::InterleaveUpper(words, c, d));
    hn::StoreU(hn::BitCast(words, hn::InterleaveLower(pairs, ab_low, cd_low)), words, to[0]);
    hn::StoreU(hn::BitCast(words, hn::InterleaveUpper(pairs, ab_low, cd_low)), words, to[1]);
    hn::StoreU(hn::BitCast(words, hn::InterleaveLower(pairs, ab_high, cd_high)), words, to[2]);
    hn::StoreU(hn::BitCast(words, hn::InterleaveUpper(pairs, ab_high, cd_high)), words, to[3]);
#endif
}

template <bool Streams>
HWY_INLINE void copy_group(const char* from, std::byte* to) {
#if HWY_TARGET != HWY_SCALAR
    if constexpr (Streams) {
        const hn::Full128<float> words;
        return hn::Stream(hn::LoadU(words, reinterpret_cast<const float*>(from)), words,
                          reinterpret_cast<float*>(to));
    }
#endif
    std::memcpy(to, from, 16);
}

// `Groups` is 0 if only the expansion says how many there are.
template <size_t Groups, bool Streams>
HWY_NOINLINE void expand(const RecordExpansion& expansion, const float* records, const uint32_t* indices,
                         size_t count, size_t repeats, std::byte* output) {
    const size_t bytes = expansion.bytes, groups = Groups > 0 ? Groups : (bytes + 15) / 16;
    const size_t source_bytes = expansion.source_floats * sizeof(float),
                 particle_bytes = repeats * source_bytes;
    // A constant's mask is 0, so the loop needs no branch.
    std::array<const char*, RecordExpansion::max_groups> bases;
    std::array<size_t, RecordExpansion::max_groups> masks;
    for (size_t group = 0; group < groups; ++group) {
        const std::optional<uint8_t> source = expansion.sources[group];
        bases[group] =
            reinterpret_cast<const char*>(source ? records + *source : expansion.constants[group].data());
        masks[group] = source ? ~size_t{0} : 0;
    }
    const auto write = [&](size_t offset) HWY_ATTR {
        if (Groups == 0 && bytes < 16) {
            std::memcpy(output, bases[0] + (offset & masks[0]), bytes);
        } else {
#pragma GCC unroll 8
            for (size_t group = 0; group < groups; ++group)
                copy_group<Streams>(bases[group] + (offset & masks[group]),
                                    output + (group + 1 < groups || Streams ? 16 * group : bytes - 16));
        }
        output += bytes;
    };

    constexpr size_t prefetch_distance = 16;
    if (indices == nullptr) {
        for (size_t left = count * repeats, offset = 0; left > 0; --left, offset += source_bytes)
            write(offset);
    } else if (repeats == 1) {
        for (size_t i = 0; i < count; ++i) {
            hwy::Prefetch(reinterpret_cast<const char*>(records) +
                          indices[std::min(i + prefetch_distance, count - 1)] * source_bytes);
            write(indices[i] * source_bytes);
        }
    } else {
        for (size_t i = 0; i < count; ++i)
            for (size_t repeat = 0; repeat < repeats; ++repeat)
                write(indices[i] * particle_bytes + repeat * source_bytes);
    }
}

} // namespace

void write_records(const std::array<const float*, 4>& streams, size_t count, float* records, size_t stride) {
    const auto [a, b, c, d] = streams;
    for (size_t i = 0; i < count; i += 4, records += 4 * stride)
        transpose({a + i, b + i, c + i, d + i},
                  {records, records + stride, records + 2 * stride, records + 3 * stride});
}

void expand_records(const RecordExpansion& expansion, const float* records, const uint32_t* indices,
                    size_t count, size_t repeats, std::byte* output, bool bypasses_cache) {
    const size_t groups = (expansion.bytes + 15) / 16;
    const bool streams = bypasses_cache && (reinterpret_cast<uintptr_t>(output) | expansion.bytes) % 16 == 0;
    const auto run = [&](auto fixed_groups) HWY_ATTR {
        (streams ? expand<fixed_groups, true> : expand<fixed_groups, false>)(expansion, records, indices,
                                                                             count, repeats, output);
    };
    // The loops are unrolled for compact vertices, and for mote_particle.
    if (groups == 2)
        run(std::integral_constant<size_t, 2>());
    else if (groups == 3)
        run(std::integral_constant<size_t, 3>());
    else if (groups == 7)
        run(std::integral_constant<size_t, 7>());
    else
        run(std::integral_constant<size_t, 0>());
}

void read_records(const float* records, size_t stride, const uint32_t* indices, size_t index_stride,
                  size_t count, const std::array<float*, 4>& streams) {
    assert(count % 4 == 0);
    const auto [a, b, c, d] = streams;
    for (size_t i = 0; i < count; i += 4, indices += 4 * index_stride)
        transpose({records + indices[0] * stride, records + indices[index_stride] * stride,
                   records + indices[2 * index_stride] * stride,
                   records + indices[3 * index_stride] * stride},
                  {a + i, b + i, c + i, d + i});
}

} // namespace mote::cpu::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace mote::cpu {
namespace {

HWY_EXPORT(write_records);
HWY_EXPORT(read_records);
HWY_EXPORT(expand_records);

} // namespace

void write_records(const std::array<const float*, 4>& streams, size_t count, float* records, size_t stride) {
    HWY_DYNAMIC_DISPATCH(write_records)(streams, count, records, stride);
}

void expand_records(const RecordExpansion& expansion, const float* records, const uint32_t* indices,
                    size_t count, size_t repeats, std::byte* output, bool bypasses_cache) {
    HWY_DYNAMIC_DISPATCH(expand_records)(expansion, records, indices, count, repeats, output, bypasses_cache);
}

void finish_streaming() { hwy::FlushStream(); }

void read_records(const float* records, size_t stride, const uint32_t* indices, size_t index_stride,
                  size_t count, const std::array<float*, 4>& streams) {
    HWY_DYNAMIC_DISPATCH(read_records)(records, stride, indices, index_stride, count, streams);
}

} // namespace mote::cpu
#endif
