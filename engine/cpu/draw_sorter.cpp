#include "cpu/draw_sorter.hpp"

#include <cmath>
#include <numeric>

namespace mote::cpu {
namespace {

constexpr uint32_t digit_bits = 11, digits = 1U << digit_bits, place_bits = 32 - digit_bits;
constexpr size_t fewest_for_radix = 2048;

// A word that falls as the value rises. Both zeros get one key, so a flat effect keeps its birth order.
uint32_t falling_key(const float* value) {
    const uint32_t magnitude = bits_at(value) & 0x7FFFFFFFU;
    return *value < 0 ? 0x80000000U + magnitude : 0x80000000U - magnitude;
}

} // namespace

// A radix sort in two passes. After the first, a place and its high digit share one word.
void DrawSorter::sort_by_levels(uint32_t* levels, size_t count, uint32_t* spare) {
    std::array<uint32_t, digits> low{}, high{};
    for (size_t i = 0; i < count; ++i) {
        ++low[levels[i] % digits];
        ++high[levels[i] / digits];
    }
    std::exclusive_scan(low.begin(), low.end(), low.begin(), 0U);
    std::exclusive_scan(high.begin(), high.end(), high.begin(), 0U);
    for (uint32_t i = 0; i < count; ++i)
        spare[low[levels[i] % digits]++] = (levels[i] / digits) << place_bits | i;
    for (size_t i = 0; i < count; ++i)
        levels[high[spare[i] >> place_bits]++] = spare[i] % (1U << place_bits);
}

const uint32_t* DrawSorter::sort(const std::array<const float*, 3>& terms,
                                 const std::array<float, 3>& weights, size_t count, size_t slots) {
    float* const sums = sums_.reserve(slots + padding);
    uint32_t* const order = order_.reserve(slots + padding);
    uint64_t* const keys = keys_.reserve(slots); // Untouched pages cost nothing.
    weighted_sum(terms, weights, count, sums);

    if (count >= fewest_for_radix && count <= 1U << place_bits) {
        constexpr float levels = digits * digits - 2;
        const auto [lowest, highest] = lowest_and_highest(sums, count);
        if (const float range = highest - lowest; range >= 0 && range <= levels * 1e-4F) {
            quantise(sums, count, highest, levels / std::max(range, 1e-30F), order);
            sort_by_levels(order, count, reinterpret_cast<uint32_t*>(keys));
            return order;
        }
    }
    for (size_t i = 0; i < count; ++i)
        keys[i] = uint64_t{falling_key(sums + i)} << 32U | i;
    cpu::sort(std::span(keys, count));
    for (size_t i = 0; i < count; ++i)
        order[i] = static_cast<uint32_t>(keys[i]);
    return order;
}

} // namespace mote::cpu
