#include "render/particle_pass.hpp"

#include "compiler/appearance.hpp"
#include "render/canvas.hpp"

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

} // namespace

const gl::ShaderProgram& ParticlePass::program_for(const Draw& draw, const gpu::DeviceRecords& records,
                                                   Pass pass, Showing showing) {
    auto& program = programs_[draw.appearance]
                             [{records.backend(), pass, showing.in_srgb, showing.in_grey, showing.as_layers}];
    if (!program) {
        const ParticleShaders shaders(draw, records.glsl(), pass, showing);
        program = cache_.get({{GL_VERTEX_SHADER, shaders.vertex}, {GL_FRAGMENT_SHADER, shaders.fragment}});
    }
    return *program;
}

void ParticlePass::bind_surroundings(const gl::ShaderProgram& program, const Style& style, Frame& frame) {
    if (style.material)
        frame.bind_material(program, *style.material, style.mesh.get());
    else if (style.is_lit)
        frame.bind_lights(program);
    if (style.reads_depth) {
        if (scene_depth_ == nullptr) // Blending leaves the depth as it is, so one copy serves the whole pass.
            scene_depth_ = &frame.surface.copy_depth();
        scene_depth_->bind(depth_unit);
    }
    if (style.reads_color)
        frame.surface.copy_color().bind(color_unit);
    // Even unused, samplers of different types may not name one unit.
    glUniform1i(program.location("scene_depth"), depth_unit);
    glUniform1i(program.location("scene_color"), color_unit);
}

void ParticlePass::draw_call(std::span<const DrawItem> call, Frame& frame, Pass pass) {
    const Draw& draw = *call[0].draw;
    const ViewOptions& options = frame.options;
    const Style& style = draw.appearance->style;
    gpu::DeviceRecords& records = feed_.records_of(call);
    const gl::ShaderProgram& program =
        program_for(draw, records, pass,
                    {frame.encodes && !options.shows_overdraw, !options.has_colors, options.shows_overdraw});

    frame.use(program);
    bind_surroundings(program, style, frame);
    if (style.texture) {
        const bool has_clear_rims = textures_.bind(style.texture, style.cells, image_unit);
        glUniform1i(program.location("has_clear_rims"), has_clear_rims ? 1 : 0);
        glUniform1i(program.location("image"), image_unit);
    }
    for (const Style::Setting& setting : style.settings)
        glUniform1f(program.location(setting.name), static_cast<float>(setting.value));
    // Filtering may leave what is fully opaque a rounding short of 1.
    glUniform1f(program.location("solid_from"), static_cast<float>(style.solid_from.value_or(1) * 0.999));
    glUniform1i(program.location("multisampled"), is_multisampled_ ? 1 : 0);
    // A smoothed edge reaches half a pixel out, and a pixel's samples lie up to half a pixel from its centre.
    glUniform1f(program.location("pixel_margin"), is_multisampled_ ? 1.F : 0.5F);

    set_blending(options.shows_overdraw ? Blend::additive : draw.appearance->renderer->blend);
    if (!options.blends && !options.shows_overdraw)
        glBlendFunc(GL_ONE, GL_ZERO);
    feed_.draw(program, call, records, style.mesh ? &frame.assets.mesh(style.mesh) : nullptr);
}

void ParticlePass::draw(const DrawList& list, Pass pass, Frame& frame,
                        const std::function<void(const DrawItem&)>& before_call) {
    GLint sample_buffers = 0;
    glGetIntegerv(GL_SAMPLE_BUFFERS, &sample_buffers);
    is_multisampled_ = sample_buffers > 0;
    glEnable(GL_DEPTH_TEST);
    glDepthFunc(frame.options.is_depth_reversed ? GL_GEQUAL : GL_LEQUAL);

    scene_depth_ = nullptr;
    const bool is_solid = pass == Pass::solid && !frame.options.shows_overdraw;
    const GLenum use_of_alpha = is_solid ? GL_SAMPLE_ALPHA_TO_COVERAGE : GL_BLEND;
    glEnable(use_of_alpha);
    glDepthMask(is_solid ? GL_TRUE : GL_FALSE);
    for (std::span<const DrawItem> items = pass == Pass::solid ? list.solid() : list.blended();
         !items.empty();) {
        const std::span<const DrawItem> call = DrawList::first_call(items);
        if (before_call)
            before_call(call[0]);
        draw_call(call, frame, pass);
        items = items.subspan(call.size());
    }
    glDisable(use_of_alpha);
    glDepthMask(GL_TRUE);
    glDisable(GL_DEPTH_TEST);

    if (pass == Pass::solid)
        return;
    // Only now, so that an effect that has just been reloaded has found what its last version had.
    textures_.forget_unused();
    std::erase_if(programs_, [](const auto& entry) { return entry.first.expired(); });
}

} // namespace mote
