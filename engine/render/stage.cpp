#include "render/stage.hpp"

#include "compiler/backend_choice.hpp"
#include "compiler/scenery.hpp"
#include "gl/shader_source.hpp"
#include "render/particle_pass.hpp"

#include <algorithm>

namespace mote {
namespace {

void attach(GLenum attachment, const gl::Texture& texture) {
    glFramebufferTexture2D(GL_FRAMEBUFFER, attachment, GL_TEXTURE_2D, texture.name(), 0);
    if (glCheckFramebufferStatus(GL_FRAMEBUFFER) != GL_FRAMEBUFFER_COMPLETE)
        throw Unsupported("this OpenGL cannot draw a picture of that size");
}

} // namespace

struct Stage::Resources {
    ParticlePass particles;
    gl::ShaderProgram encode{{{GL_VERTEX_SHADER, gl::shader_source("render/screen.vert")},
                              {GL_FRAGMENT_SHADER, gl::shader_source("render/encode.frag")}}};
    gl::VertexArray no_vertices;

    // Light adds up here, linear and unclamped.
    gl::Framebuffer framebuffer;
    gl::Texture light, depth;
    int width = 0, height = 0;

    void bind_target(int new_width, int new_height) {
        glBindFramebuffer(GL_FRAMEBUFFER, framebuffer.name());
        glViewport(0, 0, new_width, new_height);
        if (new_width == width && new_height == height)
            return;
        light.allocate(new_width, new_height, gl::Texture::rgba_half);
        depth.allocate(new_width, new_height, gl::Texture::depth);
        attach(GL_COLOR_ATTACHMENT0, light);
        attach(GL_DEPTH_ATTACHMENT, depth);
        width = new_width;
        height = new_height;
    }
};

Stage::Stage() : resources_(std::make_unique<Resources>()) {}
Stage::~Stage() = default;

void Stage::draw(Player& player, const Camera& camera, int width, int height, unsigned framebuffer) {
    Resources& r = *resources_;
    r.bind_target(width, height);
    std::array<float, 4> background{};
    std::copy_n(player.program().scenery->scene.background.begin(), 4, background.begin());
    glClearBufferfv(GL_COLOR, 0, background.data());
    glClear(GL_DEPTH_BUFFER_BIT);
    r.particles.draw(player, camera, static_cast<double>(width) / height);

    glBindFramebuffer(GL_FRAMEBUFFER, framebuffer);
    r.encode.use();
    r.light.bind(0);
    glBindVertexArray(r.no_vertices.name());
    glDrawArrays(GL_TRIANGLES, 0, 3);
}

Picture Stage::picture(Player& player, const Camera& camera, int width, int height) {
    const gl::Framebuffer framebuffer;
    gl::Texture encoded;
    encoded.allocate(width, height, gl::Texture::rgba_byte);
    glBindFramebuffer(GL_FRAMEBUFFER, framebuffer.name());
    attach(GL_COLOR_ATTACHMENT0, encoded);
    draw(player, camera, width, height, framebuffer.name());

    const auto row = static_cast<ptrdiff_t>(width) * 3;
    Picture picture{width, height, std::vector<uint8_t>(static_cast<size_t>(row * height))};
    glPixelStorei(GL_PACK_ALIGNMENT, 1);
    glReadPixels(0, 0, width, height, GL_RGB, GL_UNSIGNED_BYTE, picture.pixels.data());
    for (auto top = picture.pixels.begin(), bottom = picture.pixels.end() - row; top < bottom;
         top += row, bottom -= row)
        std::swap_ranges(top, top + row, bottom);
    return picture;
}

} // namespace mote
