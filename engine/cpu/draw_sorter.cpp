#include "cpu/draw_sorter.hpp"

#include <cmath>
#include <numeric>

namespace mote::cpu {
namespace {

// A word that falls as the value rises. Both zeros get one key, so a flat effect keeps its birth order.
uint32_t falling_key(uint32_t bits) {
    const uint32_t magnitude = bits & 0x7FFFFFFFU;
    return bits != magnitude ? 0x80000000U + magnitude : 0x80000000U - magnitude;
}

// A radix sort of two digits, if that is fine enough. After the first pass, a place and its high digit share
// a word. The order takes the place of the sums, so that two arrays are all that has to stay in the cache.
template <uint32_t DigitBits>
bool sort_by_levels(uint32_t* sums, size_t count, std::pair<float, float> range, uint32_t* spare) {
    constexpr uint32_t digits = 1U << DigitBits, place_bits = 32 - DigitBits, levels = digits * digits - 2;
    const float width = range.second - range.first;
    if (count < digits || count > levels / 2 || !(width >= 0 && width <= levels * 1e-4F))
        return false;
    quantise(reinterpret_cast<float*>(sums), count, range.second, levels / std::max(width, 1e-30F));

    std::array<uint32_t, digits> low{}, high{};
#pragma GCC unroll 4
    for (size_t i = 0; i < count; ++i) {
        const uint32_t level = sums[i];
        ++low[level % digits];
        ++high[level / digits];
    }
    std::exclusive_scan(low.begin(), low.end(), low.begin(), 0U);
    std::exclusive_scan(high.begin(), high.end(), high.begin(), 0U);
#pragma GCC unroll 4
    for (size_t i = 0; i < count; ++i) {
        const uint32_t level = sums[i];
        spare[low[level % digits]++] = (level / digits) << place_bits | static_cast<uint32_t>(i);
    }
#pragma GCC unroll 4
    for (size_t i = 0; i < count; ++i) {
        const uint32_t entry = spare[i];
        sums[high[entry >> place_bits]++] = entry % (1U << place_bits);
    }
    return true;
}

} // namespace

const uint32_t* DrawSorter::sort(const std::array<const float*, 3>& terms,
                                 const std::array<float, 3>& weights, size_t count, size_t slots) {
    uint32_t* const sums = sums_.reserve(slots + padding);
    uint32_t* const order = order_.reserve(slots);
    uint64_t* const keys = keys_.reserve(slots); // Untouched pages cost nothing.
    const std::pair<float, float> range = weighted_sum(terms, weights, count, reinterpret_cast<float*>(sums));
    // The fewer the digits, the fewer the lines of the cache that are being filled at once.
    if (sort_by_levels<9>(sums, count, range, order) || sort_by_levels<11>(sums, count, range, order))
        return sums;

    for (size_t i = 0; i < count; ++i)
        keys[i] = uint64_t{falling_key(sums[i])} << 32U | i;
    cpu::sort(std::span(keys, count));
    for (size_t i = 0; i < count; ++i)
        order[i] = static_cast<uint32_t>(keys[i]);
    return order;
}

} // namespace mote::cpu
