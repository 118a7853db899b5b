#include "cpu/neighbour_grid.hpp"

#include "exec/highway_targets.hpp"

#include <bit>
#include <cassert>
#include <cmath>
#include <numeric>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "cpu/neighbour_grid.cpp"
#include <hwy/foreach_target.h> // Includes this file again for each instruction set.

#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace mote::cpu::HWY_NAMESPACE {

namespace hn = hwy::HWY_NAMESPACE;
// A row of three cells seldom has enough points to fill a wider vector.
using FilterLanes = hn::CappedTag<float, 8>;

uint32_t filter_lanes() { return hn::MaxLanes(FilterLanes()); }

// Writes the indices of the candidates that are near the point `self`, and returns their count. It may write
// one vector past them.
size_t filter_candidates(const Streams& points, size_t self, float max_distance_squared,
                         std::span<const NeighbourLists::Candidates> candidates, uint32_t* found) {
    // For each mask, the positions of its set bits.
    static constexpr auto set_bits = [] {
        std::array<std::array<uint8_t, 8>, 256> table{};
        for (size_t mask = 0; mask < table.size(); ++mask)
            for (uint8_t bit = 0, next = 0; bit < 8; ++bit)
                if ((mask >> bit & 1U) != 0)
                    table[mask][next++] = bit;
        return table;
    }();
    const FilterLanes reals;
    const hn::RebindToUnsigned<FilterLanes> words;
    const float *const x = points[0], *const y = points[1], *const z = points[2];
    const auto self_x = hn::Set(reals, x[self]), self_y = hn::Set(reals, y[self]),
               self_z = hn::Set(reals, z[self]);
    const auto limit = hn::Set(reals, max_distance_squared);
    size_t total = 0;
    for (const auto [first, count] : candidates) {
        const auto dx = hn::Sub(self_x, hn::LoadU(reals, x + first)),
                   dy = hn::Sub(self_y, hn::LoadU(reals, y + first)),
                   dz = hn::Sub(self_z, hn::LoadU(reals, z + first));
        std::array<uint8_t, 8> bits{};
        hn::StoreMaskBits(reals, hn::Le(hn::MulAdd(dx, dx, hn::MulAdd(dy, dy, hn::Mul(dz, dz))), limit),
                          bits.data());
        const uint32_t mask = bits[0] & ((1U << count) - 1);
        const auto lanes = hn::LoadU(hn::Rebind<uint8_t, FilterLanes>(), set_bits[mask].data());
        hn::StoreU(hn::Add(hn::PromoteTo(words, lanes), hn::Set(words, first)), words, found + total);
        total += hwy::PopCount(mask);
    }
    return total;
}

} // namespace mote::cpu::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace mote::cpu {
namespace {

HWY_EXPORT(filter_lanes);
HWY_EXPORT(filter_candidates);

size_t table_size(size_t points) { return std::bit_ceil(std::max<size_t>(2 * points, 1024)); }

} // namespace

void NeighbourGrid::build(const Streams& points, size_t count, size_t slots, float radius) {
    assert(count <= slots);
    count_ = static_cast<uint32_t>(count);
    radius_ = radius;
    order_ = memory_.reserve(3 * slots + table_size(slots) + 2);
    buckets_ = order_ + slots;
    uint32_t* const unsorted_buckets = buckets_ + slots;
    starts_ = unsorted_buckets + slots;

    // These multipliers are 1/p and 1/p² for the plastic number p (Roberts's R2 low-discrepancy sequence).
    // They keep the rows well apart in a table of any size.
    const size_t size = table_size(count);
    mask_ = static_cast<uint32_t>(size - 1);
    const uint32_t y_stride = static_cast<uint32_t>(0.7548777 * static_cast<double>(size)) | 1U;
    const uint32_t z_stride = static_cast<uint32_t>(0.5698403 * static_cast<double>(size)) | 1U;
    for (uint32_t row = 0; row < rows_.size(); ++row)
        rows_[row] = (row % 3 - 1) * y_stride + (row / 3 - 1) * z_stride - 1;

    // Cells are computed in double precision and are slightly wider than the radius, so that rounding never
    // loses a neighbour.
    const double cells_per_metre = 1 / (std::max(radius, 1e-12F) * 1.0001);
    const auto cell = [&](size_t axis, size_t i) {
        const double coordinate = points[axis][i] * cells_per_metre;
        const int64_t truncated = std::abs(coordinate) < 0x1p62 ? static_cast<int64_t>(coordinate) : 0;
        return static_cast<uint32_t>(truncated - (coordinate < static_cast<double>(truncated) ? 1 : 0));
    };

    // Counting sort by bucket. During the scatter, bucket b uses starts_[b + 1] as its write cursor.
    std::fill_n(starts_, size + 2, 0);
    for (size_t i = 0; i < count; ++i) {
        unsorted_buckets[i] = (cell(0, i) + cell(1, i) * y_stride + cell(2, i) * z_stride) & mask_;
        ++starts_[unsorted_buckets[i] + 2];
    }
    std::partial_sum(starts_, starts_ + size + 2, starts_);
    for (uint32_t i = 0; i < count; ++i) {
        const uint32_t index = starts_[unsorted_buckets[i] + 1]++;
        order_[index] = i;
        buckets_[index] = unsorted_buckets[i];
    }
}

template <class Visit>
void NeighbourGrid::for_each_row(uint32_t bucket, const Visit& visit) const {
    const uint32_t mask = mask_;
    const uint32_t* const starts = starts_;
#pragma GCC unroll 9
    for (const uint32_t row : rows_) {
        const uint32_t first = (bucket + row) & mask;
        if (first + 2 <= mask) [[likely]] {
            visit(starts[first], starts[first + 3]);
        } else {
            visit(starts[first], starts[mask + 1]);
            visit(0, starts[(first + 3) & mask]);
        }
    }
}

void NeighbourGrid::find_neighbours(const Streams& sorted, size_t first, NeighbourLists& lists) const {
    constexpr size_t group = NeighbourLists::points, multiple = NeighbourLists::length_multiple;
    const uint32_t lanes = HWY_DYNAMIC_DISPATCH(filter_lanes)();
    // The points of one bucket share their candidates.
    const std::span<const uint32_t> buckets(buckets_ + first, std::min(group, count_ - first));
    const auto is_new = [&](size_t i) { return i == 0 || buckets[i] != buckets[i - 1]; };
    size_t max_candidates = 0;
    for (size_t i = 0; i < buckets.size(); ++i) {
        size_t total = 0;
        if (is_new(i))
            for_each_row(buckets[i], [&](uint32_t begin, uint32_t end) { total += end - begin; });
        max_candidates = std::max(max_candidates, total);
    }
    lists.stride = max_candidates + lanes + multiple;
    uint32_t* const indices = lists.memory.reserve(group * lists.stride);
    NeighbourLists::Candidates* const candidates =
        lists.candidates.reserve(max_candidates / lanes + 2 * rows_.size() + 2);

    std::array<size_t, group> counts{};
    for (size_t i = 0, listed = 0; i < buckets.size(); ++i) {
        if (is_new(i)) {
            listed = 0;
            // Most rows fill at most two vectors, which are listed without a branch.
            for_each_row(buckets[i], [&](uint32_t begin, uint32_t end) {
                do {
                    for (int vector = 0; vector < 2; ++vector) {
                        const uint32_t count = std::min(lanes, end - begin);
                        candidates[listed] = {begin, count};
                        listed += count > 0 ? 1 : 0;
                        begin += count;
                    }
                } while (begin < end);
            });
        }
        counts[i] = HWY_DYNAMIC_DISPATCH(filter_candidates)(sorted, first + i, radius_ * radius_ * 1.0001F,
                                                            {candidates, listed}, indices + i * lists.stride);
    }

    lists.indices = indices;
    lists.length = (std::ranges::max(counts) + multiple - 1) / multiple * multiple;
    for (size_t i = 0; i < group; ++i)
        fill_sequence(count_, 0, (lists.length - counts[i] + lanes - 1) / lanes * lanes,
                      reinterpret_cast<float*>(indices + i * lists.stride + counts[i]));
}

} // namespace mote::cpu
#endif
