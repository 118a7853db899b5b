#include "render/light_binder.hpp"

#include "format/limits.hpp"
#include "gpu/slots.hpp"
#include "gpu/vertex_source.hpp"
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

void LightBinder::bind(gl::Device& device, const DrawList& list, const View& view) {
    size_t from_gpu = 0;
    for (const DrawItem& item : list.gpu_lights())
        from_gpu += item.draw->state->max_lights;
    // Each kind may use what the other leaves, and is sure of half.
    const size_t from_cpu =
        std::min(list.lights().size(), max_frame_lights - std::min(from_gpu, max_frame_lights / 2));
    from_gpu = std::min(from_gpu, max_frame_lights - from_cpu);

    chosen_.assign(list.lights().begin(), list.lights().end());
    if (from_cpu < chosen_.size()) {
        std::ranges::stable_sort(chosen_, std::greater(), [&](const ParticleLight& light) {
            const glm::vec3 from_eye =
                view.view * glm::vec4(light.position[0], light.position[1], light.position[2], 1);
            return (light.color[0] + light.color[1] + light.color[2]) / (1 + glm::dot(from_eye, from_eye));
        });
    }
    ParticleLightUniforms uniforms{.count = static_cast<uint32_t>(from_cpu + from_gpu)};
    std::copy_n(chosen_.begin(), from_cpu, uniforms.lights.begin());
    device.set_uniforms(slots::particle_lights, uniforms);

    size_t next = from_cpu;
    for (const DrawItem& item : list.gpu_lights()) {
        const size_t count = std::min<size_t>(item.draw->state->max_lights, uniforms.count - next);
        if (count > 0)
            device.patch_uniforms(slots::particle_lights, next * sizeof(ParticleLight),
                                  *item.vertices.gpu->lights(), count * sizeof(ParticleLight));
        next += count;
    }
}

} // namespace mote
