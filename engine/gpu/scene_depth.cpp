#include "gpu/scene_depth.hpp"

#include "draw/slots.hpp"
#include "gl/device.hpp"

#include <glm/ext/matrix_transform.hpp>

namespace mote::gpu {
namespace {

struct DepthCameraUniforms {
    glm::mat4 world_to_pixel{1}, pixel_to_world{1};
    glm::ivec4 pixels{0};
    glm::vec3 origin{0};
    float far_depth = 1;
};

DepthCameraUniforms depth_camera(const SceneDepth& depth, const std::array<double, 3>& shift) {
    const auto& [x, y, width, height] = depth.viewport;
    // Measuring from the camera keeps the matrices precise far from the world's origin.
    const glm::dmat4 view(depth.view.view);
    const glm::dvec3 origin = glm::vec3(glm::inverse(view)[3]);
    const glm::dmat4 to_pixel = glm::scale(glm::translate(glm::dmat4(1), {x + width / 2.0, y + height / 2.0,
                                                                          depth.convention.offset}),
                                           {width / 2.0, height / 2.0, depth.convention.scale}) *
                                glm::dmat4(depth.view.projection) * glm::translate(view, origin);
    return {to_pixel,
            glm::inverse(to_pixel),
            {x, y, x + width, y + height},
            origin + to_glm(shift),
            depth.convention.is_reversed ? 0.F : 1.F};
}

} // namespace

void SceneDepthBinder::bind(gl::Device& device, const Level& level) {
    const std::shared_ptr<const SceneDepth> depth = level.depth.lock();
    if (!depth && !blank_)
        blank_.emplace(device, gl::TextureDescription{gl::Format::rgba8, 1, 1});
    device.set_uniforms(slots::camera,
                        depth ? depth_camera(*depth, level.depth_shift) : DepthCameraUniforms());
    device.set_texture(slots::scene_depth, depth ? *depth->texture : blank_.value());
}

} // namespace mote::gpu
