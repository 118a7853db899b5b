#include "runtime/particle_lights.hpp"

#include "modules/renderers/draw_state.hpp"

#include <bit>

namespace mote {

std::array<uint32_t, sizeof(ParticleLight) / 4> light_streams(const DrawState& state) {
    using enum VertexAttribute;
    const auto stream = [&](VertexAttribute attribute, size_t component) {
        const ComponentSource source = state.find(attribute)->components[component];
        assert(source.kind == ComponentSource::Kind::stream);
        return source.index;
    };
    return {stream(position, 0), stream(position, 1), stream(position, 2), stream(size, 0),
            stream(color, 0),    stream(color, 1),    stream(color, 2),    stream(size, 1)};
}

void append_lights(const VertexData& vertices, const DrawState& state, std::vector<ParticleLight>& lights) {
    const auto streams = light_streams(state);
    for (size_t rank = 0; rank < std::min<size_t>(vertices.count, state.max_lights); ++rank) {
        std::array<uint32_t, sizeof(ParticleLight) / 4> words{};
        for (size_t i = 0; i < words.size(); ++i)
            words[i] = vertices.read_integer({ComponentSource::Kind::stream, streams[i]},
                                             vertices.index_in_order(rank));
        if (const auto light = std::bit_cast<ParticleLight>(words); !light.is_dark())
            lights.push_back(light);
    }
}

} // namespace mote
