#include "cpu/neighbour_grid.hpp"

#include <cassert>
#include <cmath>
#include <numeric>

namespace mote::cpu {
namespace {

size_t table_size(size_t points) { return std::bit_ceil(std::max<size_t>(2 * points, 1024)); }

} // namespace

void NeighbourGrid::build(const Streams& points, size_t count, size_t slots, float radius) {
    assert(count <= slots);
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

} // namespace mote::cpu
