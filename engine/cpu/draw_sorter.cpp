#include "cpu/draw_sorter.hpp"

#include <hwy/cache_control.h>

#include <cassert>
#include <cmath>
#include <numeric>

namespace mote::cpu {
namespace {

constexpr uint32_t digit_bits = 11, digits = 1U << digit_bits, index_bits = 32 - digit_bits;
constexpr size_t min_quantised_count = 4096, max_counting_buckets = 65'536;
constexpr size_t min_exact_buckets = 4;
constexpr float min_buckets = 16'384, max_bucket_width = 1e-3F;

// Maps a float's bits to an integer that decreases as the float increases. 0 and -0 get the same key, so a
// flat effect keeps its spawn order.
uint32_t descending_key(uint32_t bits) {
    const uint32_t magnitude = bits & 0x7FFFFFFFU;
    return bits != magnitude ? 0x80000000U + magnitude : 0x80000000U - magnitude;
}

// A stable counting sort (Seward 1954). Every key must be below `offsets.size()`.
void counting_sort(const uint32_t* keys, size_t count, std::span<uint32_t> offsets, uint32_t* order) {
    std::ranges::fill(offsets, 0);
#pragma GCC unroll 4
    for (size_t i = 0; i < count; ++i)
        ++offsets[keys[i]];
    std::exclusive_scan(offsets.begin(), offsets.end(), offsets.begin(), 0U);
    // The writes are scattered, so the hardware prefetcher cannot predict them.
    constexpr size_t prefetch_distance = 24;
    size_t i = 0;
#pragma GCC unroll 4
    for (; i + prefetch_distance < count; ++i) {
        hwy::Prefetch(order + offsets[keys[i + prefetch_distance]]);
        order[offsets[keys[i]]++] = static_cast<uint32_t>(i);
    }
    for (; i < count; ++i)
        order[offsets[keys[i]]++] = static_cast<uint32_t>(i);
}

// A least-significant-digit radix sort with two 11-bit digits (Knuth, The Art of Computer Programming, vol.
// 3, section 5.2.5). The sorted indices replace the keys. Between the passes, an index and its high digit
// share one word.
void radix_sort(uint32_t* keys, size_t count, uint32_t* scratch) {
    std::array<uint32_t, digits> low{}, high{};
    for (size_t i = 0; i < count; ++i) {
        const uint32_t key = keys[i];
        ++low[key % digits];
        ++high[key / digits];
    }
    std::exclusive_scan(low.begin(), low.end(), low.begin(), 0U);
    std::exclusive_scan(high.begin(), high.end(), high.begin(), 0U);
    for (uint32_t i = 0; i < count; ++i) {
        const uint32_t key = keys[i];
        scratch[low[key % digits]++] = (key / digits) << index_bits | i;
    }
    for (size_t i = 0; i < count; ++i) {
        const uint32_t entry = scratch[i];
        keys[high[entry >> index_bits]++] = entry % (1U << index_bits);
    }
}

// Sorts indices that are nearly in the order of their keys. It gives up and returns false if they are not.
bool finish_by_insertion(const uint64_t* keys, size_t count, uint32_t* order) {
    for (size_t i = 1, moves = 0; i < count; ++i) {
        const uint32_t index = order[i];
        size_t place = i;
        for (; place > 0 && keys[index] < keys[order[place - 1]]; --place)
            order[place] = order[place - 1];
        order[place] = index;
        if ((moves += i - place) > 8 * count)
            return false;
    }
    return true;
}

} // namespace

const uint32_t* DrawSorter::sort(const std::array<const float*, 3>& terms,
                                 const std::array<float, 3>& weights, size_t count, size_t slots) {
    assert(count <= slots);
    // Reserving all four buffers is cheap, because untouched pages are never committed.
    uint32_t* const sums = sums_.reserve(slots + padding);
    uint32_t* const order = order_.reserve(slots + padding);
    uint64_t* const keys = keys_.reserve(slots);
    uint32_t* const offsets = bucket_offsets_.reserve(
        slots > min_quantised_count ? max_counting_buckets : 2 * slots + min_exact_buckets);
    const auto [lowest, highest] = weighted_sum(terms, weights, count, reinterpret_cast<float*>(sums));

    const float width = highest - lowest, needed_buckets = std::max(width / max_bucket_width, min_buckets);
    if (count > min_quantised_count && count <= 1U << index_bits && width >= 0 &&
        needed_buckets < digits * digits - 2) {
        // For large inputs, the cache lines that a single pass writes to no longer fit in the cache.
        const bool in_one_pass =
            needed_buckets < max_counting_buckets - 2 && count <= 4 * max_counting_buckets;
        const float bucket_count = in_one_pass ? needed_buckets : digits * digits - 2;
        quantise(reinterpret_cast<float*>(sums), count, highest, bucket_count / std::max(width, 1e-30F));
        if (in_one_pass)
            counting_sort(sums, count, {offsets, static_cast<size_t>(bucket_count) + 2}, order);
        else
            radix_sort(sums, count, order);
        return in_one_pass ? order : sums;
    }

    // For few particles, or a range too wide to quantise, sort exact keys with the index as the tie-break.
    for (size_t i = 0; i < count; ++i)
        keys[i] = uint64_t{descending_key(sums[i])} << 32U | i;
    if (count <= min_quantised_count) {
        const size_t buckets = 2 * count + min_exact_buckets;
        quantise(reinterpret_cast<float*>(sums), count, highest,
                 static_cast<float>(buckets - 2) / std::max(width, 1e-30F));
        counting_sort(sums, count, {offsets, buckets}, order);
        if (finish_by_insertion(keys, count, order))
            return order;
    }
    cpu::sort(std::span(keys, count));
    for (size_t i = 0; i < count; ++i)
        order[i] = static_cast<uint32_t>(keys[i]);
    return order;
}

} // namespace mote::cpu
