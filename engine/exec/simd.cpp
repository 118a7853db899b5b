#include "exec/simd.hpp"

#include "exec/highway_targets.hpp"

#include <algorithm>
#include <bit>
#include <cstring>
#include <limits>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "exec/simd.cpp"
#include <hwy/foreach_target.h> // Includes this file again for each instruction set.

#include <hwy/cache_control.h>
#include <hwy/contrib/sort/vqsort.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace mote::cpu::HWY_NAMESPACE {
namespace {

#include "exec/lanes.inl"

#include "ir/fused_math.inl"

#include "exec/interpreter.inl"

} // namespace

void execute(std::span<const Statement> statements, float* const* arrays, size_t count,
             std::span<const uint32_t> prefetched) {
    constexpr size_t tile = large_tile * lanes;
    const size_t padded = (count + padding - 1) / padding * padding;
    size_t first = 0;
    for (; first + tile <= padded; first += tile) {
        // The hardware prefetcher falls behind when a tile reads only a few lines from each of a dozen
        // arrays. An AVX-512 tile is four times as long, and reaches nearly the full memory bandwidth without
        // prefetching.
        if constexpr (lanes < 16)
            for (const uint32_t slot : prefetched)
                for (size_t i = 0; i < tile; i += cache_line_floats)
                    hwy::Prefetch(arrays[slot] + first + tile + i);
        execute_tile<large_tile>(statements, arrays, first);
    }
    for (; first + small_tile * lanes <= padded; first += small_tile * lanes)
        execute_tile<small_tile>(statements, arrays, first);
    constexpr size_t last_tile = std::min(small_tile, padding / lanes);
    for (; first < count; first += last_tile * lanes)
        execute_tile<last_tile>(statements, arrays, first);
}

size_t x86_lanes() { return HWY_TARGET == HWY_AVX2 || HWY_TARGET == HWY_AVX3 ? lanes : 0; }

bool false_flags_to_bits(const float* flags, size_t count, uint64_t* bits) {
    // Fast path: usually every flag is true.
    Word all = ~0U;
    size_t checked = 0;
    for (; checked + 4 * lanes <= count; checked += 4 * lanes) {
        const Varying from{flags + checked};
        all = all & (Word(from[0]) & from[lanes]) & (Word(from[2 * lanes]) & from[3 * lanes]);
    }
    if (checked == count && hn::AllTrue(Reals(), Flag(Bits(all)).m))
        return false;

    uint64_t any = 0;
    for (size_t first = 0; first < count; first += 64) {
        const size_t word_count = std::min<size_t>(count - first, 64);
        uint64_t word = 0;
        for (size_t i = 0; i < word_count; i += lanes) {
            std::array<uint8_t, 8> bytes{};
            hn::StoreMaskBits(Reals(), hn::Not(hn::MaskFromVec(hn::LoadU(Reals(), flags + first + i))),
                              bytes.data());
            word |= (bytes[0] | uint64_t{bytes[1]} << 8U) << i;
        }
        any |= bits[first / 64] = word_count < 64 ? word & ((uint64_t{1} << word_count) - 1) : word;
    }
    return any != 0;
}

void fill_sequence(uint32_t first, uint32_t stride, size_t count, float* words) {
    Word next = Word(hn::Iota(Words(), 0)) * stride + first;
    size_t i = 0;
    for (; i + lanes <= count; i += lanes, next = next + stride * uint32_t{lanes})
        hn::StoreU(from_bits(next).v, Reals(), words + i);
    for (; i < count; ++i) {
        const uint32_t word = first + stride * static_cast<uint32_t>(i);
        std::memcpy(words + i, &word, sizeof word);
    }
}

void add_to(float* totals, const float* terms, size_t count) {
    size_t i = 0;
    for (; i + lanes <= count; i += lanes)
        hn::StoreU((Float(Varying{totals}[i]) + Varying{terms}[i]).v, Reals(), totals + i);
    for (; i < count; ++i)
        totals[i] += terms[i];
}

// Returns the minimum and maximum of `count` elements, where value_at(i) gives the vector that starts at
// element i.
template <class ValueAt>
HWY_INLINE std::pair<float, float> range_of(size_t count, ValueAt value_at) {
    Float lowest = std::numeric_limits<float>::infinity(), highest = -lowest;
    for (size_t i = 0; i < count; i += lanes) {
        Float value = value_at(i);
        if (i + lanes > count)
            value = select({hn::FirstN(Reals(), count - i)}, value,
                           Float(std::numeric_limits<float>::quiet_NaN()));
        lowest = select(value < lowest, value, lowest);
        highest = select(highest < value, value, highest);
    }
    return {hn::GetLane(hn::MinOfLanes(Reals(), lowest.v)), hn::GetLane(hn::MaxOfLanes(Reals(), highest.v))};
}

std::pair<float, float> min_and_max(const float* values, size_t count) {
    return range_of(count, [&](size_t i) HWY_ATTR { return Float(Varying{values}[i]); });
}

std::pair<float, float> weighted_sum(const std::array<const float*, 3>& terms,
                                     const std::array<float, 3>& weights, size_t count, float* sums) {
    const Varying x{terms[0]}, y{terms[1]}, z{terms[2]};
    const Float a = weights[0], b = weights[1], c = weights[2];
    return range_of(count, [&](size_t i) HWY_ATTR {
        const Float sum = mul_add(x[i], a, mul_add(y[i], b, Float(z[i]) * c));
        hn::StoreU(sum.v, Reals(), sums + i);
        return sum;
    });
}

void quantise(float* values, size_t count, float highest, float scale) {
    for (size_t i = 0; i < count; i += lanes) {
        const Float key = (highest - Float(Varying{values}[i])) * scale;
        hn::StoreU(from_bits(to_word(select(Float(0.F) < key, key, Float(0.F)))).v, Reals(), values + i);
    }
}

} // namespace mote::cpu::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace mote::cpu {
namespace {

HWY_EXPORT(execute);
HWY_EXPORT(x86_lanes);
HWY_EXPORT(false_flags_to_bits);
HWY_EXPORT(add_to);
HWY_EXPORT(min_and_max);
HWY_EXPORT(fill_sequence);
HWY_EXPORT(weighted_sum);
HWY_EXPORT(quantise);

} // namespace

void execute(std::span<const Statement> statements, float* const* arrays, size_t count,
             std::span<const uint32_t> prefetched) {
    HWY_DYNAMIC_DISPATCH(execute)(statements, arrays, count, prefetched);
}

size_t x86_lanes() { return HWY_DYNAMIC_DISPATCH(x86_lanes)(); }

bool false_flags_to_bits(const float* flags, size_t count, uint64_t* bits) {
    return HWY_DYNAMIC_DISPATCH(false_flags_to_bits)(flags, count, bits);
}

void add_to(float* totals, const float* terms, size_t count) {
    HWY_DYNAMIC_DISPATCH(add_to)(totals, terms, count);
}

std::pair<float, float> min_and_max(const float* values, size_t count) {
    return HWY_DYNAMIC_DISPATCH(min_and_max)(values, count);
}

std::pair<float, float> weighted_sum(const std::array<const float*, 3>& terms,
                                     const std::array<float, 3>& weights, size_t count, float* sums) {
    return HWY_DYNAMIC_DISPATCH(weighted_sum)(terms, weights, count, sums);
}

void quantise(float* values, size_t count, float highest, float scale) {
    HWY_DYNAMIC_DISPATCH(quantise)(values, count, highest, scale);
}

void fill_sequence(uint32_t first, uint32_t stride, size_t count, float* words) {
    HWY_DYNAMIC_DISPATCH(fill_sequence)(first, stride, count, words);
}

void prefetch_arrays(const float* first, size_t arrays, size_t stride, size_t count) {
    for (size_t array = 0; array < arrays; ++array)
        for (size_t i = 0; i < count; i += cache_line_floats)
#ifdef __GNUC__
            // Prefetch into L2, which allows more outstanding requests than L1.
            __builtin_prefetch(first + array * stride + i, 0, 2);
#else
            hwy::Prefetch(first + array * stride + i);
#endif
}

void sort(std::span<uint64_t> keys) {
    thread_local const hwy::Sorter sorter;
    sorter(keys.data(), keys.size(), hwy::SortAscending());
}

std::vector<std::string> simd_targets() {
    std::vector<std::string> names;
    for (const int64_t target : hwy::SupportedAndGeneratedTargets())
        names.emplace_back(hwy::TargetName(target));
    return names;
}

void use_simd_target(const std::string& name) {
    hwy::SetSupportedTargetsForTest(0);
    for (const int64_t target : hwy::SupportedAndGeneratedTargets())
        if (hwy::TargetName(target) == name)
            hwy::SetSupportedTargetsForTest(target);
}

} // namespace mote::cpu
#endif
