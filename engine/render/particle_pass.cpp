#include "render/particle_pass.hpp"

#include "compiler/scenery.hpp"

namespace mote {
namespace {

constexpr GLuint image_unit = 0, depth_unit = 1, color_unit = 2;

// Shaders write light that is already multiplied by alpha.
void set_blending(Blend blend) {
    if (blend == Blend::additive)
        glBlendFuncSeparate(GL_ONE, GL_ONE, GL_ZERO, GL_ONE);
    else if (blend == Blend::multiply)
        glBlendFuncSeparate(GL_DST_COLOR, GL_ONE_MINUS_SRC_ALPHA, GL_ZERO, GL_ONE);
    else if (blend == Blend::screen)
        glBlendFuncSeparate(GL_ONE, GL_ONE_MINUS_SRC_COLOR, GL_ZERO, GL_ONE);
    else
        glBlendFunc(GL_ONE, GL_ONE_MINUS_SRC_ALPHA);
}

Point view_of(const Frame& frame) {
    const glm::dvec3 forward = frame.camera.forward();
    return {forward.x, forward.y, forward.z};
}

} // namespace

const gl::ShaderProgram& ParticlePass::program_for(const Appearance& appearance, Pass pass) {
    const ParticleShader shader(appearance, pass);
    if (!programs_.contains(shader))
        programs_.emplace(shader,
                          gl::ShaderProgram::from_files(shader.vertex_file.c_str(),
                                                        shader.fragment_file.c_str(), shader.defines));
    return programs_.at(shader);
}

void ParticlePass::bind_surroundings(const gl::ShaderProgram& program, const Style& style, Frame& frame) {
    if (style.material)
        frame.bind_material(program, *style.material, style.mesh.get());
    else if (style.is_lit)
        frame.bind_lights(program);
    if (style.reads_depth) {
        if (scene_depth_ == nullptr) // Blending leaves the depth as it is, so one copy serves the whole pass.
            scene_depth_ = &frame.snapshot_depth();
        scene_depth_->bind(depth_unit);
    }
    if (style.reads_color)
        frame.snapshot_color().bind(color_unit);
    // Even unused, samplers of different types may not name one unit.
    glUniform1i(program.location("scene_depth"), depth_unit);
    glUniform1i(program.location("scene_color"), color_unit);
}

void ParticlePass::draw(Player& player, Frame& frame, DrawIndex index, Pass pass) {
    const Draw& draw = player.program().emitters[index.emitter].draws[index.draw];
    const ViewOptions& options = frame.options;
    if (index.emitter < options.hidden.size() && options.hidden[index.emitter])
        return;
    const Instances instances = player.prepare(index.emitter, index.draw, view_of(frame));
    if (instances.words.empty() && instances.device_buffer == 0)
        return;

    const Style& style = draw.appearance->style;
    const gl::ShaderProgram& program = program_for(*draw.appearance, pass);
    frame.use(program);
    bind_surroundings(program, style, frame);
    if (style.texture) {
        textures_.bind(style.texture, style.cells, image_unit);
        glUniform1i(program.location("image"), image_unit);
    }
    for (const Style::Setting& setting : style.settings)
        glUniform1f(program.location(setting.name), static_cast<float>(setting.value));
    // Filtering may leave what is fully opaque a rounding short of 1.
    glUniform1f(program.location("solid_from"), static_cast<float>(style.solid_from.value_or(1) * 0.999));
    glUniform1i(program.location("multisampled"), is_multisampled_ ? 1 : 0);
    // A smoothed edge reaches half a pixel out, and a pixel's samples lie up to half a pixel from its centre.
    glUniform1f(program.location("pixel_margin"), is_multisampled_ ? 1.F : 0.5F);

    glUniform1i(program.location("in_srgb"),
                player.program().scenery->scene.blend_space == BlendSpace::srgb ? 1 : 0);
    glUniform1i(program.location("in_grey"), options.has_colors ? 0 : 1);
    glUniform1i(program.location("counts_layers"), options.shows_overdraw ? 1 : 0);

    set_blending(options.shows_overdraw ? Blend::additive : draw.appearance->renderer->blend);
    if (!options.blends && !options.shows_overdraw)
        glBlendFunc(GL_ONE, GL_ZERO);
    feed_.draw(program, style, style.mesh ? &frame.mesh(style.mesh) : nullptr, instances,
               draw.instance_words);
}

void ParticlePass::draw_all(Player& player, Frame& frame, std::span<const DrawIndex> draws, Pass pass) {
    GLint sample_buffers = 0;
    glGetIntegerv(GL_SAMPLE_BUFFERS, &sample_buffers);
    is_multisampled_ = sample_buffers > 0;
    scene_depth_ = nullptr;

    const bool is_solid = pass == Pass::solid && !frame.options.shows_overdraw;
    const GLenum use_of_alpha = is_solid ? GL_SAMPLE_ALPHA_TO_COVERAGE : GL_BLEND;
    glEnable(use_of_alpha);
    glEnable(GL_DEPTH_TEST);
    glDepthFunc(GL_LEQUAL);
    glDepthMask(is_solid ? GL_TRUE : GL_FALSE);
    for (const DrawIndex index : draws)
        draw(player, frame, index, pass);
    glDepthMask(GL_TRUE);
    glDisable(GL_DEPTH_TEST);
    glDisable(use_of_alpha);
}

void ParticlePass::draw_solid(Player& player, Frame& frame) {
    textures_.forget_unused();
    draw_all(player, frame, solid_draws(player.program()), Pass::solid);
}

void ParticlePass::draw_blended(Player& player, Frame& frame) {
    draw_all(player, frame, blended_draws(player, view_of(frame)), Pass::blended);
}

} // namespace mote
