#include "render/particle_pass.hpp"

#include "gl/shader_source.hpp"

namespace mote {
namespace {

// Shaders write light that is already multiplied by alpha.
void set_blending(Blend blend) {
    glDepthMask(blend == Blend::opaque ? GL_TRUE : GL_FALSE);
    // clang-format off
    switch (blend) {
    case Blend::alpha:
    case Blend::premultiplied: return glBlendFunc(GL_ONE, GL_ONE_MINUS_SRC_ALPHA);
    case Blend::additive: return glBlendFuncSeparate(GL_ONE, GL_ONE, GL_ZERO, GL_ONE);
    case Blend::multiply: return glBlendFuncSeparate(GL_DST_COLOR, GL_ONE_MINUS_SRC_ALPHA, GL_ZERO, GL_ONE);
    case Blend::opaque: return glBlendFunc(GL_ONE, GL_ZERO);
    }
    // clang-format on
}

} // namespace

const gl::ShaderProgram& ParticlePass::program_for(Blend blend) {
    if (!programs_.contains(blend))
        programs_.emplace(
            blend, gl::ShaderProgram(
                       {{GL_VERTEX_SHADER, gl::shader_source("render/billboard.vert")},
                        {GL_FRAGMENT_SHADER,
                         gl::shader_source("render/billboard.frag",
                                           {{"defines", "#define BLEND_" + name_of(blend) + "\n"}})}}));
    return programs_.at(blend);
}

void ParticlePass::draw_quads(const Instances& instances, size_t instance_words) {
    const bool is_on_device = instances.device_buffer != 0;
    if (!is_on_device)
        upload_.stream(instances.words.data(), instances.words.size_bytes());
    glBindVertexArray(vertex_array_.name());
    glBindBuffer(GL_ARRAY_BUFFER, is_on_device ? instances.device_buffer : upload_.name());
    for (GLuint quad = 0; quad < instance_words / 4; ++quad) {
        glEnableVertexAttribArray(quad);
        // NOLINTNEXTLINE(performance-no-int-to-ptr): OpenGL takes the offset as a pointer.
        glVertexAttribPointer(quad, 4, GL_FLOAT, GL_FALSE, static_cast<GLsizei>(instance_words * 4),
                              reinterpret_cast<void*>(size_t{quad} * 16));
        glVertexAttribDivisor(quad, 1);
    }
    if (is_on_device) {
        glBindBuffer(GL_DRAW_INDIRECT_BUFFER, instances.device_command);
        glDrawArraysIndirect(GL_TRIANGLE_STRIP, nullptr);
    } else {
        glDrawArraysInstanced(GL_TRIANGLE_STRIP, 0, 4,
                              static_cast<GLsizei>(instances.words.size() / instance_words));
    }
}

void ParticlePass::draw(Player& player, Frame& frame, bool opaque) {
    const glm::dvec3 forward = frame.camera.forward();
    glEnable(GL_BLEND);
    glEnable(GL_DEPTH_TEST);
    glDepthFunc(GL_LEQUAL);

    for (size_t emitter = 0; emitter < player.program().emitters.size(); ++emitter) {
        const std::vector<Draw>& draws = player.program().emitters[emitter].draws;
        for (size_t index = 0; index < draws.size(); ++index) {
            const Draw& draw = draws[index];
            if ((draw.appearance->renderer->blend == Blend::opaque) != opaque)
                continue;
            const Instances instances = player.prepare(emitter, index, {forward.x, forward.y, forward.z});
            if (instances.words.empty() && instances.device_buffer == 0)
                continue;
            const gl::ShaderProgram& program = program_for(draw.appearance->renderer->blend);
            frame.use(program);
            frame.texture(draw.appearance->texture).bind(0);
            set_blending(draw.appearance->renderer->blend);
            draw_quads(instances, draw.instance_words);
        }
    }
    glDepthMask(GL_TRUE);
    glDisable(GL_DEPTH_TEST);
    glDisable(GL_BLEND);
}

} // namespace mote
