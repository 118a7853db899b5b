#include "gpu/texture_pass.hpp"

#include "gl/context.hpp"
#include "gl/shader_source.hpp"

#include <fmt/core.h>

#include <bit>

namespace mote::gpu {

Grid Grid::holding(size_t places) {
    const size_t width_bits = (static_cast<size_t>(std::bit_width(std::max<size_t>(places, 2) - 1)) + 1) / 2,
                 width = size_t{1} << width_bits;
    if (const size_t side = gl::abilities().max_texture_size; width > side)
        throw Unsupported(fmt::format("{} particles need a texture of more than the {} texels a side that "
                                      "this OpenGL allows. Use the back end cpu",
                                      places, side));
    return {static_cast<GLint>(width_bits),
            static_cast<GLint>(std::max<size_t>((places + width - 1) / width, 1) * width)};
}

AttributeTextures::AttributeTextures(const Grid& grid, size_t layers, gl::Texture::Format format)
    : grid_(grid), layers_(layers), format_(format) {
    select();
    glTexImage3D(GL_TEXTURE_2D_ARRAY, 0, static_cast<GLint>(format.stored), grid.width(), grid.rows(),
                 static_cast<GLsizei>(layers), 0, format.channels, format.type, nullptr);
    gl::check_memory("the particles");
    glTexParameteri(GL_TEXTURE_2D_ARRAY, GL_TEXTURE_MIN_FILTER, GL_NEAREST);
    glTexParameteri(GL_TEXTURE_2D_ARRAY, GL_TEXTURE_MAG_FILTER, GL_NEAREST);
}

void AttributeTextures::select() const {
    glActiveTexture(GL_TEXTURE0 + gl::scratch_unit);
    glBindTexture(GL_TEXTURE_2D_ARRAY, texture_.name());
}

void AttributeTextures::bind_for_drawing(size_t first_layer, size_t layers) {
    const auto [entry, is_new] = framebuffers_.try_emplace({first_layer, layers});
    glBindFramebuffer(GL_FRAMEBUFFER, entry->second.name());
    if (!is_new)
        return;
    std::array<GLenum, layers_at_once> attachments{};
    for (size_t i = 0; i < layers; ++i) {
        attachments[i] = GL_COLOR_ATTACHMENT0 + static_cast<GLenum>(i);
        glFramebufferTextureLayer(GL_FRAMEBUFFER, attachments[i], texture_.name(), 0,
                                  static_cast<GLint>(first_layer + i));
    }
    glDrawBuffers(static_cast<GLsizei>(layers), attachments.data());
    if (glCheckFramebufferStatus(GL_FRAMEBUFFER) != GL_FRAMEBUFFER_COMPLETE)
        throw Unsupported(
            "this OpenGL cannot draw into the textures that the particles need. Use the back end cpu");
}

std::vector<uint32_t> AttributeTextures::read() const {
    std::vector<uint32_t> channels(static_cast<size_t>(grid_.slots) * layers_ *
                                   (format_.channels == GL_RG_INTEGER ? 2 : 4));
    select();
    glGetTexImage(GL_TEXTURE_2D_ARRAY, 0, format_.channels, format_.type, channels.data());
    return channels;
}

void AttributeTextures::write(std::span<const uint32_t> channels) {
    select();
    glTexSubImage3D(GL_TEXTURE_2D_ARRAY, 0, 0, 0, 0, grid_.width(), grid_.rows(),
                    static_cast<GLsizei>(layers_), format_.channels, format_.type, channels.data());
}

TexturePass::TexturePass(gl::ProgramCache& cache, const PassSources& sources, const ir::Kernel* kernel)
    : layers_(sources.layers) {
    for (const std::string& part : sources.parts)
        parts_.push_back(cache.get(
            {{GL_VERTEX_SHADER, gl::shader_source("render/screen.vert")}, {GL_FRAGMENT_SHADER, part}}));
    if (kernel != nullptr)
        hoisted_.emplace(*kernel);
}

void TexturePass::run(const Target& target, std::span<const double> uniforms,
                      const std::function<void(const gl::ShaderProgram&)>& bind) {
    const Grid& grid = target.grid;
    const auto draw_slots = [&](GLint begin, GLint end) {
        if (begin >= end)
            return;
        const GLint first_row = begin >> grid.width_bits,
                    rows = ((end - 1) >> grid.width_bits) + 1 - first_row;
        glViewport(0, first_row, grid.width(), rows);
        screen_.draw();
    };
    const GLint begin = grid.head + static_cast<GLint>(target.begin),
                end = grid.head + static_cast<GLint>(target.end);
    for (size_t part = 0; part < parts_.size() && begin < end; ++part) {
        const gl::ShaderProgram& program = *parts_[part];
        program.use();
        if (hoisted_)
            hoisted_->upload(program, uniforms);
        bind(program);
        grid.upload(program, "target");
        glUniform2i(program.location("wanted"), static_cast<GLint>(target.begin),
                    static_cast<GLint>(target.end));
        target.plates.bind_for_drawing(target.first_layer + part * layers_at_once,
                                       std::min(layers_ - part * layers_at_once, layers_at_once));
        draw_slots(begin, std::min(end, grid.slots));
        draw_slots(std::max(begin, grid.slots) - grid.slots, end - grid.slots); // Round the end of a ring.
    }
}

} // namespace mote::gpu
