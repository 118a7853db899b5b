#include "runtime/vertex_data.hpp"

#include "ir/evaluate.hpp"
#include "modules/renderers/draw_state.hpp"

#include <cassert>
#include <cstring>

namespace mote {

float VertexData::read(const DrawState& state, ComponentSource source, size_t particle, size_t point) const {
    using Kind = ComponentSource::Kind;
    assert(gpu == nullptr && particle < count && point < state.points);
    if (source.kind == Kind::constant)
        return state.constants[source.index];
    if (source.kind == Kind::stream || source.kind == Kind::points)
        return streams[(source.index + (source.kind == Kind::points ? point : 0)) * stride + particle];
    const uint32_t halves = read_integer(source, particle);
    return ir::unpack_channel(source.kind == Kind::low_half ? halves & 0xFFFFU : halves >> 16U);
}

uint32_t VertexData::read_integer(ComponentSource source, size_t particle) const {
    assert(source.kind != ComponentSource::Kind::constant);
    uint32_t word = 0;
    std::memcpy(&word, streams + source.index * stride + particle, sizeof word);
    return word;
}

} // namespace mote
