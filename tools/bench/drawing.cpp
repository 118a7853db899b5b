#include "bench/scenes.hpp"
#include "compiler/compiler.hpp"
#include "cpu/cpu_simulator.hpp"
#include "draw/particle_pass.hpp"
#include "modules/renderers/draw_state.hpp"
#include "render/frame.hpp"
#include "scene/camera.hpp"

#include <fmt/core.h>
#include <glad/gl.h>

namespace mote::bench {
namespace {

constexpr int picture_width = 1280, picture_height = 720;

// Billboards from three to six pixels wide, all in view.
struct Billboards {
    Billboards(gl::Device& owner, size_t count)
        : device(owner),
          player(
              compile_text(
                  fmt::format(
                      R"({{"emitters": [{{"bursts": [{{"count": {}}}], "shape": {{"type": "box", "size": [5, 3, 1]}}, "speed": 0, "size": {{"min": 0.017, "max": 0.034}},
                     "color": {{"min": "#f804", "max": "#08f8"}}, "render": {{"blend": "additive"}}}}]}})",
                      count),
                  "benchmark")
                  .program,
              [this](const EmitterProgram& emitter) { return cpu::make_simulator(emitter, workers); }) {
        player.seek(0);
    }

    Frame begin() {
        Frame frame(resources, view, {target.framebuffer(), gl::Format::rgba16f, gl::Format::depth24},
                    options);
        device.clear_color({});
        device.clear_depth(1);
        return frame;
    }

    gl::Device& device;
    cpu::ThreadPool workers{1};
    Player player;
    gl::Texture color{device, {gl::Format::rgba16f, picture_width, picture_height}};
    gl::Texture depth{device, {gl::Format::depth24, picture_width, picture_height}};
    gl::RenderTarget target{device, {{&color}, {&depth}}};
    View view{SceneCamera{}.view(), SceneCamera{}.projection(double{picture_width} / picture_height)};
    FrameResources resources{device};
    ViewOptions options;
};

// The baseline, in raw OpenGL calls: a textured quad for each position, size and colour.
class MinimalProgram {
public:
    MinimalProgram(Billboards& scene, bool is_instanced) : scene_(&scene), is_instanced_(is_instanced) {
        std::vector<uint32_t> indices;
        for (const ParticleState& p : scene.player.particles(0)) {
            for (int copy = 0; copy < (is_instanced ? 1 : 4); ++copy)
                vertices_.insert(vertices_.end(), {p.position[0], p.position[1], p.position[2], p.size[0],
                                                   p.color[0], p.color[1], p.color[2], p.color[3]});
            for (const uint32_t corner : {0, 1, 2, 2, 1, 3})
                indices.push_back(4 * p.id + corner);
        }
        count_ = static_cast<GLsizei>(indices.size() / 6);
        glBindVertexArray(array_.name());
        glBindBuffer(GL_ELEMENT_ARRAY_BUFFER, indices_.name());
        glBufferData(GL_ELEMENT_ARRAY_BUFFER, static_cast<GLsizeiptr>(indices.size() * 4), indices.data(),
                     GL_STATIC_DRAW);
        glBindBuffer(GL_ARRAY_BUFFER, buffer_.name());
        for (const GLuint attribute : {0, 1}) {
            glEnableVertexAttribArray(attribute);
            // NOLINTNEXTLINE(performance-no-int-to-ptr): OpenGL takes the offset as a pointer.
            const auto* const offset = reinterpret_cast<const void*>(size_t{16} * attribute);
            glVertexAttribPointer(attribute, 4, GL_FLOAT, GL_FALSE, 32, offset);
            glVertexAttribDivisor(attribute, is_instanced ? 1 : 0);
        }
        const Image& image = *scene.player.program().emitters[0].draws[0].state->texture.value().image;
        glActiveTexture(GL_TEXTURE0);
        glBindTexture(GL_TEXTURE_2D, texture_.name());
        glTexImage2D(GL_TEXTURE_2D, 0, GL_RGBA16F, image.width, image.height, 0, GL_RGBA, GL_HALF_FLOAT,
                     image.texels().data());
        glGenerateMipmap(GL_TEXTURE_2D);
        glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_MIN_FILTER, GL_LINEAR_MIPMAP_LINEAR);
        glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_WRAP_S, GL_CLAMP_TO_EDGE);
        glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_WRAP_T, GL_CLAMP_TO_EDGE);
        scene.device.invalidate_state();
    }

    void draw() {
        scene_->begin();
        const GLuint program = program_->object().name();
        glBindBuffer(GL_ARRAY_BUFFER, buffer_.name());
        glBufferData(GL_ARRAY_BUFFER, static_cast<GLsizeiptr>(vertices_.size() * 4), vertices_.data(),
                     GL_STREAM_DRAW);
        glUseProgram(program);
        glUniformMatrix4fv(glGetUniformLocation(program, "view"), 1, GL_FALSE, &scene_->view.view[0][0]);
        glUniformMatrix4fv(glGetUniformLocation(program, "projection"), 1, GL_FALSE,
                           &scene_->view.projection[0][0]);
        glActiveTexture(GL_TEXTURE0);
        glBindTexture(GL_TEXTURE_2D, texture_.name());
        glBindSampler(0, 0);
        glEnable(GL_BLEND);
        glEnable(GL_DEPTH_TEST);
        glDepthMask(GL_FALSE);
        glBlendFunc(GL_ONE, GL_ONE);
        glBindVertexArray(array_.name());
        if (is_instanced_)
            glDrawArraysInstanced(GL_TRIANGLE_STRIP, 0, 4, count_);
        else
            glDrawElements(GL_TRIANGLES, 6 * count_, GL_UNSIGNED_INT, nullptr);
        glFinish();
        scene_->device.invalidate_state();
    }

private:
    Billboards* scene_;
    bool is_instanced_;
    std::vector<float> vertices_;
    GLsizei count_ = 0;
    using Kind = gl::Object::Kind;
    gl::Object buffer_{scene_->device, Kind::buffer}, indices_{scene_->device, Kind::buffer};
    gl::Object array_{scene_->device, Kind::vertex_array}, texture_{scene_->device, Kind::texture};
    std::shared_ptr<const gl::Program> program_ = scene_->device.program({R"(#version 330 core
        layout(location = 0) in vec4 position_and_size;
        layout(location = 1) in vec4 color;
        uniform mat4 view, projection;
        out vec2 uv;
        flat out vec4 tint;
        void main() {
            uv = vec2(gl_VertexID & 1, (gl_VertexID >> 1) & 1);
            tint = vec4(color.rgb * color.a, color.a);
            gl_Position = projection * (view * vec4(position_and_size.xyz, 1.0) + vec4((uv - 0.5) * position_and_size.w, 0.0, 0.0));
        })",
                                                                          R"(#version 330 core
        uniform sampler2D image;
        in vec2 uv;
        flat in vec4 tint;
        out vec4 light;
        void main() { light = texture(image, uv) * tint; })"});
};

} // namespace

std::array<Workload, 3> billboard_draws(gl::Device& device, size_t count) {
    const auto scene = std::make_shared<Billboards>(device, count);
    const auto minimal = [&](bool is_instanced) -> Workload {
        return [scene, program = std::make_shared<MinimalProgram>(*scene, is_instanced)] { program->draw(); };
    };
    const Workload ours = [scene, list = std::make_shared<DrawList>(),
                           pass = std::make_shared<ParticlePass>()] {
        Frame frame = scene->begin();
        list->make(std::array{&scene->player},
                   Frustum(scene->view, culling_margin(picture_width, picture_height)));
        pass->draw(*list, {Pass::blended}, frame);
        scene->device.finish();
    };
    return {ours, minimal(true), minimal(false)};
}

} // namespace mote::bench
