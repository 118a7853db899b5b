#include "bench/scenes.hpp"
#include "compiler/appearance.hpp"
#include "compiler/compiler.hpp"
#include "cpu/cpu_simulator.hpp"
#include "render/camera.hpp"
#include "render/canvas.hpp"
#include "render/particle_pass.hpp"

#include <fmt/core.h>

namespace mote::bench {
namespace {

constexpr int picture_width = 1280, picture_height = 720;

// Billboards from three to six pixels wide, all in view.
struct Billboards {
    explicit Billboards(size_t count)
        : player(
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

    void begin() const {
        canvas.bind();
        glClear(GL_COLOR_BUFFER_BIT | GL_DEPTH_BUFFER_BIT);
    }

    cpu::ThreadPool workers{1};
    Player player;
    Canvas canvas{picture_width, picture_height, false};
    const Lens lens{SceneCamera{}.view(), SceneCamera{}.projection(double{picture_width} / picture_height),
                    picture_width, picture_height};
    GpuAssets assets;
};

// As plainly as OpenGL allows: a textured quad for each position, size and colour.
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
        indices_.stream(indices.data(), indices.size() * 4);
        glBindVertexArray(array_.name());
        glBindBuffer(GL_ELEMENT_ARRAY_BUFFER, indices_.name());
        glBindBuffer(GL_ARRAY_BUFFER, buffer_.name());
        for (const GLuint attribute : {0, 1}) {
            glEnableVertexAttribArray(attribute);
            // NOLINTNEXTLINE(performance-no-int-to-ptr): OpenGL takes the offset as a pointer.
            const auto* const offset = reinterpret_cast<const void*>(size_t{16} * attribute);
            glVertexAttribPointer(attribute, 4, GL_FLOAT, GL_FALSE, 32, offset);
            glVertexAttribDivisor(attribute, is_instanced ? 1 : 0);
        }
    }

    void draw() {
        scene_->begin();
        buffer_.stream(vertices_.data(), vertices_.size() * 4);
        program_.use();
        glUniformMatrix4fv(program_.location("view"), 1, GL_FALSE, &scene_->lens.view[0][0]);
        glUniformMatrix4fv(program_.location("projection"), 1, GL_FALSE, &scene_->lens.projection[0][0]);
        scene_->assets.texture(scene_->player.program().emitters[0].draws[0].appearance->style.texture)
            .bind(0);
        glEnable(GL_BLEND);
        glEnable(GL_DEPTH_TEST);
        glDepthMask(GL_FALSE);
        glBlendFunc(GL_ONE, GL_ONE);
        glBindVertexArray(array_.name());
        if (is_instanced_)
            glDrawArraysInstanced(GL_TRIANGLE_STRIP, 0, 4, count_);
        else
            glDrawElements(GL_TRIANGLES, 6 * count_, GL_UNSIGNED_INT, nullptr);
        glDepthMask(GL_TRUE);
        glDisable(GL_BLEND);
        glFinish();
    }

private:
    Billboards* scene_;
    bool is_instanced_;
    std::vector<float> vertices_;
    GLsizei count_ = 0;
    gl::Buffer buffer_, indices_;
    gl::VertexArray array_;
    gl::ShaderProgram program_{{{GL_VERTEX_SHADER, R"(#version 330 core
        layout(location = 0) in vec4 position_and_size;
        layout(location = 1) in vec4 color;
        uniform mat4 view, projection;
        out vec2 uv;
        flat out vec4 tint;
        void main() {
            uv = vec2(gl_VertexID & 1, (gl_VertexID >> 1) & 1);
            tint = vec4(color.rgb * color.a, color.a);
            gl_Position = projection * (view * vec4(position_and_size.xyz, 1.0) + vec4((uv - 0.5) * position_and_size.w, 0.0, 0.0));
        })"},
                                {GL_FRAGMENT_SHADER, R"(#version 330 core
        uniform sampler2D image;
        in vec2 uv;
        flat in vec4 tint;
        out vec4 light;
        void main() { light = texture(image, uv) * tint; })"}}};
};

} // namespace

std::array<Workload, 3> billboard_draws(size_t count) {
    const auto scene = std::make_shared<Billboards>(count);
    const auto minimal = [&](bool is_instanced) -> Workload {
        return [scene, program = std::make_shared<MinimalProgram>(*scene, is_instanced)] { program->draw(); };
    };
    const Workload ours = [scene, list = std::make_shared<DrawList>(),
                           pass = std::make_shared<ParticlePass>()] {
        const ViewOptions options;
        list->make(std::array{&scene->player}, scene->lens.frustum());
        scene->begin();
        Frame frame{scene->lens, scene->canvas, scene->assets, nullptr, options};
        pass->draw(*list, Pass::blended, frame);
        glFinish();
    };
    return {ours, minimal(true), minimal(false)};
}

} // namespace mote::bench
