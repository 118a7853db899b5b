#include "cpu/draw_sorter.hpp"

#include <hwy/cache_control.h>

#include <cmath>
#include <numeric>

namespace mote::cpu {
namespace {

constexpr uint32_t digit_bits = 11, digits = 1U << digit_bits, place_bits = 32 - digit_bits;
constexpr size_t fewest_for_levels = 4096, most_in_one_pass = 65'536;
constexpr float fewest_levels = 16'384, coarsest_level = 1e-3F;

// A word that falls as the value rises. Both zeros get one key, so a flat effect keeps its birth order.
uint32_t falling_key(uint32_t bits) {
    const uint32_t magnitude = bits & 0x7FFFFFFFU;
    return bits != magnitude ? 0x80000000U + magnitude : 0x80000000U - magnitude;
}

// A counting sort, of levels under `ends.size()`.
void sort_in_one_pass(const uint32_t* levels, size_t count, std::span<uint32_t> ends, uint32_t* order) {
    std::ranges::fill(ends, 0);
#pragma GCC unroll 4
    for (size_t i = 0; i < count; ++i)
        ++ends[levels[i]];
    std::exclusive_scan(ends.begin(), ends.end(), ends.begin(), 0U);
    // The order is written in no way that a processor could foresee.
    constexpr size_t ahead = 24;
    size_t i = 0;
#pragma GCC unroll 4
    for (; i + ahead < count; ++i) {
        hwy::Prefetch(order + ends[levels[i + ahead]]);
        order[ends[levels[i]]++] = static_cast<uint32_t>(i);
    }
    for (; i < count; ++i)
        order[ends[levels[i]]++] = static_cast<uint32_t>(i);
}

// A radix sort of two digits, whose order takes the place of the levels. After the first pass, a place and
// its high digit share a word.
void sort_in_two_passes(uint32_t* levels, size_t count, uint32_t* spare) {
    std::array<uint32_t, digits> low{}, high{};
    for (size_t i = 0; i < count; ++i) {
        const uint32_t level = levels[i];
        ++low[level % digits];
        ++high[level / digits];
    }
    std::exclusive_scan(low.begin(), low.end(), low.begin(), 0U);
    std::exclusive_scan(high.begin(), high.end(), high.begin(), 0U);
    for (uint32_t i = 0; i < count; ++i) {
        const uint32_t level = levels[i];
        spare[low[level % digits]++] = (level / digits) << place_bits | i;
    }
    for (size_t i = 0; i < count; ++i) {
        const uint32_t entry = spare[i];
        levels[high[entry >> place_bits]++] = entry % (1U << place_bits);
    }
}

} // namespace

const uint32_t* DrawSorter::sort(const std::array<const float*, 3>& terms,
                                 const std::array<float, 3>& weights, size_t count, size_t slots) {
    // Untouched pages cost nothing.
    uint32_t* const sums = sums_.reserve(slots + padding);
    uint32_t* const order = order_.reserve(slots + padding);
    uint64_t* const keys = keys_.reserve(slots);
    uint32_t* const ends = ends_.reserve(slots >= fewest_for_levels ? most_in_one_pass : 0);
    const auto [lowest, highest] = weighted_sum(terms, weights, count, reinterpret_cast<float*>(sums));

    const float width = highest - lowest, needed = std::max(width / coarsest_level, fewest_levels);
    if (count >= fewest_for_levels && count <= 1U << place_bits && width >= 0 &&
        needed < digits * digits - 2) {
        // Past some size, the lines of the cache that one pass fills at once no longer fit it.
        const bool in_one_pass = needed < most_in_one_pass - 2 && count <= 4 * most_in_one_pass;
        const float levels = in_one_pass ? needed : digits * digits - 2;
        quantise(reinterpret_cast<float*>(sums), count, highest, levels / std::max(width, 1e-30F));
        if (in_one_pass)
            sort_in_one_pass(sums, count, {ends, static_cast<size_t>(levels) + 2}, order);
        else
            sort_in_two_passes(sums, count, order);
        return in_one_pass ? order : sums;
    }

    for (size_t i = 0; i < count; ++i)
        keys[i] = uint64_t{falling_key(sums[i])} << 32U | i;
    cpu::sort(std::span(keys, count));
    for (size_t i = 0; i < count; ++i)
        order[i] = static_cast<uint32_t>(keys[i]);
    return order;
}

} // namespace mote::cpu
