#include "draw/draw_device.hpp"

#include "assets/builtin_textures.hpp"
#include "draw/slots.hpp"

namespace mote {
namespace {

struct CameraUniforms {
    glm::mat4 view, projection;
    glm::vec4 eye;
    glm::vec2 viewport, depth_map;
    float pixel_y_sign;
};

struct MaterialUniforms {
    glm::vec3 color;
    float tiling;
    glm::vec3 emission;
    float shine, reflection, roughness, refraction;
    uint32_t covers_all;
};

} // namespace

void DrawDevice::bind_camera() {
    glm::mat4 flip(1);
    flip[1][1] = target.is_clip_y_down ? -1 : 1;
    set_uniforms(slots::camera, CameraUniforms{view.view,
                                               flip * view.projection,
                                               view.eye,
                                               {target.width, target.height},
                                               {target.depth.offset, target.depth.scale},
                                               target.is_clip_y_down == target.is_pixel_y_down ? 1.F : -1.F});
}

void DrawDevice::bind_material(const LoadedMaterial& material, const MeshPart& part) {
    set_texture(slots::material_texture, {part.texture ? part.texture : builtin_texture("builtin:square")},
                part.sampler);

    const Material& settings = material.settings;
    set_uniforms(slots::material,
                 MaterialUniforms{.color = to_glm(settings.color),
                                  .tiling = static_cast<float>(settings.tiling),
                                  .emission = to_glm(settings.emission),
                                  .shine = static_cast<float>(settings.shine),
                                  .reflection = static_cast<float>(settings.reflection),
                                  .roughness = static_cast<float>(settings.roughness),
                                  .refraction = static_cast<float>(settings.refraction.value_or(0)),
                                  .covers_all = material.has_own_texture ? 1U : 0U});
}

RenderState DrawDevice::default_state() const {
    return {.depth_test = target.depth.is_reversed ? DepthTest::greater_or_equal : DepthTest::less_or_equal,
            .is_front_clockwise = view.is_mirrored()};
}

double culling_margin(int width, int height) {
    constexpr double pixels = 3; // A tiny billboard is drawn two pixels wide, and has an antialiasing margin.
    return 2 * pixels / std::min(width, height);
}

} // namespace mote
