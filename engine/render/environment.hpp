#pragma once

#include "compiler/loading/loaded_scene.hpp"
#include "render/sky_map.hpp"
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
    explicit Environment(gl::Device& device) : device_(device), sky_(device) {}

    // May draw the sky, and so begin another pass.
    void update(const LoadedScene& loaded_scene);
    // The lights that the scene declares follow `instance`. The sky and the default daylight do not.
    void bind(const InstanceTransform& instance = {}) const;
    // Appends the part of the lighting that follows an instance, as INSTANCE_LIGHTS in lighting.glsl reads
    // it.
    void append_lights(const InstanceTransform& instance, std::vector<glm::vec4>& vectors) const;

private:
    LightingUniforms lighting_at(const InstanceTransform& instance) const;
    void add(const Light& light);
    void add_direct(const glm::vec4& position, const glm::vec3& color);

    gl::Device& device_;
    SkyMap sky_;
    LightingUniforms lighting_;
    bool has_declared_lights_ = false;
};

} // namespace mote
