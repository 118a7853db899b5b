#include "scene/scene_pass.hpp"

#include "draw/slots.hpp"

#include <glm/matrix.hpp>
#include <glm/trigonometric.hpp>

namespace mote {
namespace {

struct ObjectUniforms {
    glm::mat4 model;
    glm::mat3x4 normal_matrix;
    uint32_t is_plane, is_sphere;
};

} // namespace

void ScenePass::draw(const LoadedScene& loaded_scene, const SceneCamera& camera, Frame& frame) {
    std::array<float, 4> background{};
    const bool has_backdrop = !frame.options.is_transparent && !frame.options.shows_overdraw;
    if (has_backdrop)
        std::copy_n(loaded_scene.scene.background.begin(), 4, background.begin());
    frame.device.clear_color(background);
    frame.device.clear_depth(1);
    if (frame.options.shows_overdraw)
        return;

    for (const SceneMesh& scene_mesh : loaded_scene.meshes)
        draw_object(scene_mesh, camera, frame);
    if (loaded_scene.scene.sky && has_backdrop)
        draw_sky(camera, frame); // The sky is last, so that it is shaded only where it is visible.
}

void ScenePass::draw_sky(const SceneCamera& camera, Frame& frame) {
    if (!sky_program_)
        sky_program_ = fullscreen_program(frame.device, "scene/sky.frag");
    // Parallel rays would all sample one point of the sky, so an orthographic camera sees it in perspective.
    const auto slope = static_cast<float>(std::tan(glm::radians(camera.fov) / 2));
    const gl::Viewport& viewport = frame.framebuffer.framebuffer.viewport;
    frame.device.set_uniforms(
        slots::pass,
        glm::vec2(slope * static_cast<float>(viewport.width) / static_cast<float>(viewport.height), slope));
    frame.device.draw_fullscreen(frame.pipeline(*sky_program_));
}

void ScenePass::draw_object(const SceneMesh& scene_mesh, const SceneCamera& camera, Frame& frame) {
    if (!object_program_)
        object_program_ =
            frame.device.program({shader_source("scene/object.vert"), shader_source("scene/object.frag")});
    const SceneObject& object = *scene_mesh.object;

    glm::dmat3 axes(to_glm(scene_mesh.axes[0]), to_glm(scene_mesh.axes[1]), to_glm(scene_mesh.axes[2]));
    if (scene_mesh.is_infinite()) {
        // At this size the plane's edge is within a pixel of the horizon, and floats are still precise
        // nearby.
        const double distance = glm::distance(camera.position, to_glm(object.position));
        axes *= 1000 * (distance + camera.height_at_target());
    }
    ObjectUniforms uniforms{.model = glm::mat4(axes),
                            .is_plane = object.kind == SceneObject::Kind::plane ? 1U : 0U,
                            .is_sphere = object.kind == SceneObject::Kind::sphere ? 1U : 0U};
    uniforms.model[3] = glm::vec4(to_glm(object.position), 1);
    // The axes are perpendicular, so a normal is scaled by the inverse of their lengths.
    for (int axis = 0; axis < 3; ++axis)
        uniforms.normal_matrix[axis] = {
            axes[axis] * (glm::length(axes[0]) / glm::dot(axes[axis], axes[axis])), 0};

    frame.device.set_uniforms(slots::pass, uniforms);
    gl::Pipeline pipeline = frame.pipeline(*object_program_);
    pipeline.is_front_clockwise ^= glm::determinant(axes) < 0; // A reflection reverses the winding.
    for (const MeshPart& part : scene_mesh.material.parts) {
        frame.bind_material(scene_mesh.material, part);
        frame.device.draw(pipeline, frame.assets.mesh(scene_mesh.mesh, part), part.index_count);
    }
}

} // namespace mote
