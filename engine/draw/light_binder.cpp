#include "draw/light_binder.hpp"

#include "draw/slots.hpp"
#include "format/limits.hpp"
#include "modules/renderers/draw_state.hpp"

#include <glm/geometric.hpp>

namespace mote {
namespace {

constexpr size_t max_frame_lights = limits::particle_lights;

struct ParticleLightUniforms {
    std::array<ParticleLight, max_frame_lights> lights;
    uint32_t count;
};

} // namespace

LightBinder::Places LightBinder::bind(DrawDevice& device, const DrawList& list,
                                      std::span<const ParticleLight> others) {
    const size_t candidates = list.lights().size() + others.size();
    const auto light = [&](size_t i) -> const ParticleLight& {
        return i < list.lights().size() ? list.lights()[i] : others[i - list.lights().size()];
    };
    size_t from_gpu = 0;
    for (const DrawItem& item : list.gpu_lights())
        from_gpu += item.draw->state->max_lights;
    // Each kind may use what the other leaves, and is sure of half.
    const size_t from_cpu = std::min(candidates, max_frame_lights - std::min(from_gpu, max_frame_lights / 2));
    from_gpu = std::min(from_gpu, max_frame_lights - from_cpu);

    ranked_.clear();
    for (uint32_t i = 0; i < candidates; ++i) {
        const auto& [position, radius, color, range] = light(i);
        const glm::vec3 from_eye = device.view.view * glm::vec4(position[0], position[1], position[2], 1);
        const float brightness = (color[0] + color[1] + color[2]) / (1 + glm::dot(from_eye, from_eye));
        ranked_.push_back({brightness > 0 ? brightness : 0, i});
    }
    if (from_cpu < candidates)
        std::ranges::partial_sort(ranked_, ranked_.begin() + static_cast<ptrdiff_t>(from_cpu), {},
                                  [](const Ranked& r) { return std::pair(-r.brightness, r.index); });
    ParticleLightUniforms uniforms{.count = static_cast<uint32_t>(from_cpu + from_gpu)};
    for (size_t i = 0; i < from_cpu; ++i)
        uniforms.lights[i] = light(ranked_[i].index);
    device.set_uniforms(slots::particle_lights, uniforms);
    return {from_cpu, uniforms.count};
}

} // namespace mote
