#pragma once

#include "compiler/loading/loaded_scene.hpp"
#include "draw/draw_device.hpp"
#include "runtime/instance_transform.hpp"

#include <glm/vec3.hpp>
#include <glm/vec4.hpp>

#include <glm/mat3x4.hpp>

namespace mote {

// The block Lighting in shaders/render/lighting.glsl.
struct LightingUniforms {
    static constexpr size_t max_lights = 8;

    std::array<glm::vec4, max_lights> light_positions{}, light_colors{};
    glm::mat3x4 sky_from_world{1};
    glm::vec3 ambient_above{0};
    float sky_intensity = 1;
    glm::vec3 ambient_below{0};
    float sky_size = 1;
    glm::vec3 ambient_up{0, 1, 0};
    float haze = 0;
    uint32_t light_count = 0;
};

// A scene's lights and sky, ready for the shaders.
class Environment {
public:
    void update(const LoadedScene& loaded_scene);
    // Replaces the lights with the host's ambient and direct ones, which follow no instance.
    void use_host_lights(const LightingUniforms& host);
    // The lights that the scene declares follow `instance`. The sky and the default daylight do not. Without
    // `shows_sky`, a blank one is bound, and the real one is not generated.
    void bind(DrawDevice& device, const InstanceTransform& instance = {}, bool shows_sky = true) const;
    bool has_haze() const { return lighting_.haze > 0; }
    // Appends the part of the lighting that follows an instance, as INSTANCE_LIGHTS in lighting.glsl reads
    // it.
    void append_lights(const InstanceTransform& instance, std::vector<glm::vec4>& vectors) const;

private:
    LightingUniforms lighting_at(const InstanceTransform& instance) const;
    void add(const Light& light);
    void add_direct(const glm::vec4& position, const glm::vec3& color);

    LoadedScene sky_source_; // It has only what determines the sky.
    TextureLayers sky_;
    LightingUniforms lighting_;
    bool has_declared_lights_ = false;
};

} // namespace mote
