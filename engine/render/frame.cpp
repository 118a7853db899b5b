#include "render/frame.hpp"

#include "assets/builtin_textures.hpp"
#include "gpu/slots.hpp"

namespace mote {
namespace {

struct CameraUniforms {
    glm::mat4 view, projection;
    glm::vec4 eye;
    glm::vec2 viewport, depth_map;
};

struct MaterialUniforms {
    glm::vec3 color;
    float tiling;
    glm::vec3 emission;
    float shine, reflection, roughness, refraction;
    uint32_t covers_all;
};

} // namespace

gl::Sampler device_sampler(const TextureSampler& sampler) {
    using Wrap = TextureSampler::Wrap;
    const auto wrap = [](Wrap mode) {
        return mode == Wrap::clamp    ? gl::Wrap::clamp
               : mode == Wrap::mirror ? gl::Wrap::mirror
                                      : gl::Wrap::repeat;
    };
    return {sampler.filter == TextureSampler::Filter::nearest  ? gl::Filter::nearest
            : sampler.filter == TextureSampler::Filter::linear ? gl::Filter::linear
                                                               : gl::Filter::linear_mipmapped,
            wrap(sampler.wrap_u), wrap(sampler.wrap_v)};
}

void Frame::begin() const {
    const gl::Viewport& viewport = target.framebuffer.viewport;
    device.begin_pass(target.framebuffer);
    device.set_uniforms(slots::camera, CameraUniforms{view.view,
                                                      view.projection,
                                                      view.eye,
                                                      {viewport.width, viewport.height},
                                                      {target.depth.offset, target.depth.scale}});
}

void Frame::bind_material(const LoadedMaterial& material, const MeshPart& part) const {
    device.set_texture(slots::material_texture,
                       assets.texture(part.texture ? part.texture : builtin_texture("builtin:square")),
                       device_sampler(part.sampler));

    const Material& settings = material.settings;
    device.set_uniforms(slots::material,
                        MaterialUniforms{.color = to_glm(settings.color),
                                         .tiling = static_cast<float>(settings.tiling),
                                         .emission = to_glm(settings.emission),
                                         .shine = static_cast<float>(settings.shine),
                                         .reflection = static_cast<float>(settings.reflection),
                                         .roughness = static_cast<float>(settings.roughness),
                                         .refraction = static_cast<float>(settings.refraction.value_or(0)),
                                         .covers_all = material.has_own_texture ? 1U : 0U});
}

gl::Pipeline Frame::pipeline(const gl::Program& program) const {
    return {.program = program,
            .depth_test =
                target.depth.is_reversed ? gl::DepthTest::greater_or_equal : gl::DepthTest::less_or_equal,
            .is_front_clockwise = view.is_mirrored()};
}

double culling_margin(const gl::Viewport& viewport) {
    constexpr double pixels = 3; // A tiny billboard is drawn two pixels wide, and has an antialiasing margin.
    return 2 * pixels / std::min(viewport.width, viewport.height);
}

std::shared_ptr<const gl::Program> fullscreen_program(gl::Device& device, const char* fragment_file) {
    return device.program({gl::shader_source("fullscreen.vert"), gl::shader_source(fragment_file)});
}

} // namespace mote
