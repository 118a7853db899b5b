#include "cpu/neighbour_grid.hpp"

#include <cmath>
#include <numeric>

namespace mote::cpu {
namespace {

size_t table_size(size_t points) { return std::bit_ceil(std::max<size_t>(2 * points, 1024)); }

} // namespace

void NeighbourGrid::build(const Planes& points, size_t count, size_t slots, float radius) {
    order_ = memory_.reserve(3 * slots + table_size(slots) + 2);
    buckets_ = order_ + slots;
    uint32_t* const unsorted_buckets = buckets_ + slots;
    starts_ = unsorted_buckets + slots;

    // The powers of 1 / 1.3247..., the plastic number, keep the rows well apart in a table of any size.
    const size_t size = table_size(count);
    mask_ = static_cast<uint32_t>(size - 1);
    const uint32_t per_y = static_cast<uint32_t>(0.7548777 * static_cast<double>(size)) | 1U;
    const uint32_t per_z = static_cast<uint32_t>(0.5698403 * static_cast<double>(size)) | 1U;
    for (uint32_t row = 0; row < rows_.size(); ++row)
        rows_[row] = (row % 3 - 1) * per_y + (row / 3 - 1) * per_z - 1;

    // In double precision, and a little wider than the radius, so that rounding loses no neighbour anywhere.
    const double per_metre = 1 / (std::max(radius, 1e-12F) * 1.0001);
    const auto box = [&](size_t axis, size_t i) {
        const double place = points[axis][i] * per_metre;
        const int64_t whole = std::abs(place) < 0x1p62 ? static_cast<int64_t>(place) : 0;
        return static_cast<uint32_t>(whole - (place < static_cast<double>(whole) ? 1 : 0));
    };

    // A counting sort. While filling, each bucket's cursor is the entry after its own.
    std::fill_n(starts_, size + 2, 0);
    for (size_t i = 0; i < count; ++i) {
        unsorted_buckets[i] = (box(0, i) + box(1, i) * per_y + box(2, i) * per_z) & mask_;
        ++starts_[unsorted_buckets[i] + 2];
    }
    std::partial_sum(starts_, starts_ + size + 2, starts_);
    for (uint32_t i = 0; i < count; ++i) {
        const uint32_t place = starts_[unsorted_buckets[i] + 1]++;
        order_[place] = i;
        buckets_[place] = unsorted_buckets[i];
    }
}

} // namespace mote::cpu
