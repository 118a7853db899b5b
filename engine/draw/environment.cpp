#include "draw/environment.hpp"

#include "draw/sky_map.hpp"
#include "draw/slots.hpp"
#include "runtime/view.hpp"

#include <glm/ext/matrix_transform.hpp>

namespace mote {
namespace {

glm::vec3 unit_vector(const Vector3& v) { return glm::normalize(to_glm(v)); }

} // namespace

void Environment::update(const LoadedScene& loaded_scene) {
    const Scene& scene = loaded_scene.scene;
    if (!sky_.image || !have_same_sky(loaded_scene, sky_source_)) {
        sky_ = make_sky_map(loaded_scene);
        sky_source_.scene.sky = scene.sky;
        sky_source_.scene.background = scene.background;
        sky_source_.sky_images = loaded_scene.sky_images;
    }
    const glm::mat3 sky_rotation(
        glm::rotate(glm::dmat4(1), glm::radians(scene.sky ? scene.sky->rotation : 0), glm::dvec3(0, 1, 0)));
    lighting_ = {.sky_from_world = glm::mat3x4(glm::transpose(sky_rotation)),
                 .sky_intensity = scene.sky ? static_cast<float>(scene.sky->intensity) : 1,
                 .sky_size = static_cast<float>(sky_.width()),
                 .haze = scene.haze ? static_cast<float>(1 / std::max(*scene.haze, 1e-9)) : 0};
    has_declared_lights_ = scene.lights.has_value();
    if (scene.lights) {
        for (const Module<Light>& light : *scene.lights)
            add(*light);
        return;
    }

    // Daylight: a warm key light over the default camera's left shoulder, and cool light from the sky.
    lighting_.ambient_above = {0.24, 0.27, 0.33};
    lighting_.ambient_below = {0.09, 0.08, 0.07};
    if (scene.sky && scene.sky->sun)
        add_direct({sky_rotation * unit_vector(*scene.sky->sun), 0}, to_glm(scene.sky->sun_color));
    else
        add_direct({unit_vector({{-0.45, 0.7, 0.55}}), 0}, {0.8, 0.76, 0.69});
}

void Environment::use_host_lights(const LightingUniforms& host) {
    lighting_.light_positions = host.light_positions;
    lighting_.light_colors = host.light_colors;
    lighting_.light_count = host.light_count;
    lighting_.ambient_above = host.ambient_above;
    lighting_.ambient_below = host.ambient_below;
    has_declared_lights_ = false;
}

void Environment::add(const Light& light) {
    const auto scaled = [&](const Color& color) {
        return glm::vec3(to_glm(color)) * static_cast<float>(light.intensity);
    };
    if (light.kind == Light::Kind::ambient) {
        lighting_.ambient_above += scaled(light.color);
        lighting_.ambient_below += scaled(light.ground.value_or(light.color));
    } else if (light.kind == Light::Kind::point) {
        add_direct({to_glm(light.position), light.radius}, scaled(light.color));
    } else {
        add_direct({-unit_vector(light.direction), 0}, scaled(light.color));
    }
}

void Environment::add_direct(const glm::vec4& position, const glm::vec3& color) {
    lighting_.light_positions.at(lighting_.light_count) = position;
    lighting_.light_colors.at(lighting_.light_count++) = {color, 0};
}

LightingUniforms Environment::lighting_at(const InstanceTransform& instance) const {
    LightingUniforms lighting = lighting_;
    if (has_declared_lights_) {
        const glm::dmat3 axes(to_glm(instance.axes[0]), to_glm(instance.axes[1]), to_glm(instance.axes[2]));
        const double scale = instance.scale;
        lighting.ambient_up = axes[1];
        for (uint32_t i = 0; i < lighting.light_count; ++i) {
            glm::vec4& light = lighting.light_positions[i];
            const glm::dvec3 rotated = axes * glm::dvec3(light);
            // Light falls with the squared distance, so a scaled instance needs scale² to look the same.
            if (light.w != 0)
                lighting.light_colors[i] *= static_cast<float>(scale * scale);
            light = light.w == 0 ? glm::dvec4(rotated, 0)
                                 : glm::dvec4(to_glm(instance.origin) + rotated * scale,
                                              std::max(light.w * scale, 1e-9));
        }
    }
    return lighting;
}

void Environment::append_lights(const InstanceTransform& instance, std::vector<glm::vec4>& vectors) const {
    const LightingUniforms lighting = lighting_at(instance);
    // The direction of the ambient light matters only if that varies.
    vectors.emplace_back(
        lighting.ambient_above != lighting.ambient_below ? lighting.ambient_up : lighting_.ambient_up, 0);
    for (uint32_t i = 0; i < lighting.light_count; ++i)
        vectors.insert(vectors.end(), {lighting.light_positions[i], lighting.light_colors[i]});
}

void Environment::bind(DrawDevice& device, const InstanceTransform& instance, bool shows_sky) const {
    static const TextureLayers blank = flat_sky_map({});
    device.set_uniforms(slots::lighting, lighting_at(instance));
    device.set_texture(slots::sky, shows_sky ? sky_ : blank,
                       {TextureSampler::Wrap::clamp, TextureSampler::Wrap::clamp});
}

} // namespace mote
