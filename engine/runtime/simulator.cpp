#include "runtime/simulator.hpp"

#include "ir/evaluate.hpp"

#include <cstring>

namespace mote {

void merge_bounds(std::optional<BoundingBox>& total, const BoundingBox& part) {
    BoundingBox& bounds = total ? *total : total.emplace(part);
    for (size_t axis = 0; axis < 3; ++axis) {
        bounds.low[axis] = std::min(bounds.low[axis], part.low[axis]);
        bounds.high[axis] = std::max(bounds.high[axis], part.high[axis]);
    }
}

float Instances::word(const Draw& draw, size_t place, size_t index) const {
    using Kind = RecordWord::Kind;
    const RecordWord source = draw.words[index];
    if (source.kind == Kind::constant)
        return draw.constants[source.index];
    const float* const stored = planes + source.index * stride + place;
    if (source.kind == Kind::plane)
        return *stored;
    uint32_t levels = 0;
    std::memcpy(&levels, stored, sizeof levels);
    return ir::unpack_channel(source.kind == Kind::low_level ? levels & 0xFFFFU : levels >> 16U);
}

} // namespace mote
