#include "runtime/simulator.hpp"

namespace mote {

void merge_bounds(std::optional<BoundingBox>& total, const BoundingBox& part) {
    BoundingBox& bounds = total ? *total : total.emplace(part);
    for (size_t axis = 0; axis < 3; ++axis) {
        bounds.low[axis] = std::min(bounds.low[axis], part.low[axis]);
        bounds.high[axis] = std::max(bounds.high[axis], part.high[axis]);
    }
}

} // namespace mote
