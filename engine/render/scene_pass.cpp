#include "render/scene_pass.hpp"

#include <glm/matrix.hpp>
#include <glm/trigonometric.hpp>

namespace mote {

void ScenePass::draw(const LoadedScene& loaded_scene, const SceneCamera& camera, Frame& frame) {
    std::array<float, 4> background{};
    const bool has_backdrop = !frame.options.is_transparent && !frame.options.shows_overdraw;
    if (has_backdrop)
        std::copy_n(loaded_scene.scene.background.begin(), 4, background.begin());
    glClearBufferfv(GL_COLOR, 0, background.data());
    glClear(GL_DEPTH_BUFFER_BIT);
    if (frame.options.shows_overdraw)
        return;

    glEnable(GL_DEPTH_TEST);
    glDepthFunc(GL_LEQUAL);
    for (const SceneMesh& prop : loaded_scene.meshes)
        draw_prop(prop, camera, frame);
    if (loaded_scene.scene.sky && has_backdrop)
        draw_sky(camera, frame); // Last, so that it is shaded only where it shows.
    glDisable(GL_DEPTH_TEST);
}

void ScenePass::draw_sky(const SceneCamera& camera, Frame& frame) {
    if (!sky_program_)
        sky_program_ = gl::ShaderProgram::from_files("render/screen.vert", "render/sky.frag");
    frame.use(*sky_program_);
    frame.bind_lights(*sky_program_);
    // Parallel rays would all meet one point of the sky, so an orthographic camera sees it through a lens.
    const auto slope = static_cast<float>(std::tan(glm::radians(camera.fov) / 2));
    glUniform2f(sky_program_->location("slope"),
                slope * static_cast<float>(frame.lens.width) / static_cast<float>(frame.lens.height), slope);
    screen_.draw();
}

void ScenePass::draw_prop(const SceneMesh& prop, const SceneCamera& camera, Frame& frame) {
    if (!prop_program_)
        prop_program_ = gl::ShaderProgram::from_files("render/object.vert", "render/object.frag");
    const gl::ShaderProgram& program = *prop_program_;
    const SceneObject& object = *prop.object;

    glm::dmat3 axes(to_glm(prop.axes[0]), to_glm(prop.axes[1]), to_glm(prop.axes[2]));
    if (prop.is_infinite()) {
        // Its edge is then within a pixel of the horizon, and floats still place what is near.
        const double reach = glm::distance(camera.position, to_glm(object.position));
        axes *= 1000 * (reach + camera.height_at_target());
    }
    glm::mat4 model(axes);
    model[3] = glm::vec4(to_glm(object.position), 1);
    // The axes are at right angles, so a normal is scaled by the inverse of their lengths.
    glm::mat3 turn_normal;
    for (int axis = 0; axis < 3; ++axis)
        turn_normal[axis] = axes[axis] * (glm::length(axes[0]) / glm::dot(axes[axis], axes[axis]));

    frame.use(program);
    frame.bind_material(program, prop.material, prop.mesh.get());
    glUniformMatrix4fv(program.location("model"), 1, GL_FALSE, &model[0][0]);
    glUniformMatrix3fv(program.location("turn_normal"), 1, GL_FALSE, &turn_normal[0][0]);
    glUniform1i(program.location("is_plane"), object.kind == SceneObject::Kind::plane ? 1 : 0);
    glUniform1i(program.location("is_ball"), object.kind == SceneObject::Kind::sphere ? 1 : 0);

    const GpuMesh& mesh = frame.assets.mesh(prop.mesh);
    const gl::VertexArray vertex_array;
    glBindVertexArray(vertex_array.name());
    mesh.attach(0);
    glDrawElements(GL_TRIANGLES, mesh.index_count(), GL_UNSIGNED_INT, nullptr);
}

} // namespace mote
