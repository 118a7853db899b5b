#include "render/scene_renderer.hpp"

#include "render/environment.hpp"
#include "render/film.hpp"
#include "render/particle_pass.hpp"
#include "render/scene_pass.hpp"
#include "render/srgb_blending.hpp"

#include <algorithm>

namespace mote {

struct SceneRenderer::Resources {
    std::optional<Canvas> canvas;
    GpuAssets assets;
    Environment environment;
    ScenePass scene;
    DrawList list;
    ParticlePass particles;
    SrgbBlending srgb;
    PostProcess film;
};

SceneRenderer::SceneRenderer() : resources_(std::make_unique<Resources>()) {}
SceneRenderer::~SceneRenderer() = default;

void SceneRenderer::draw(Player& player, const SceneCamera& camera, int width, int height,
                         unsigned framebuffer) {
    Resources& r = *resources_;
    const LoadedScene& loaded_scene = *player.program().loaded_scene;
    const bool antialias = loaded_scene.scene.antialias.value_or(!loaded_scene.meshes.empty());
    if (!r.canvas || r.canvas->width() != width || r.canvas->height() != height ||
        r.canvas->is_multisampled() != antialias)
        r.canvas.emplace(width, height, antialias);
    r.assets.forget_unused();
    r.environment.update(loaded_scene);

    const Lens lens(camera.view(), camera.projection(static_cast<double>(width) / height), width, height);
    r.list.make(std::array{&player}, lens.frustum(), options.hidden);

    r.canvas->bind();
    Frame frame{lens, *r.canvas, r.assets, &r.environment, options};
    r.scene.draw(loaded_scene, camera, frame);
    r.particles.draw(r.list, Pass::solid, frame);
    const bool in_srgb = loaded_scene.scene.blend_space == BlendSpace::srgb && !options.shows_overdraw;
    if (in_srgb)
        r.srgb.begin(frame);
    r.particles.draw(r.list, Pass::blended, frame);
    if (in_srgb)
        r.srgb.end(frame);

    r.film.develop(*r.canvas, loaded_scene.scene, options, framebuffer);
}

Picture SceneRenderer::picture(Player& player, const SceneCamera& camera, int width, int height) {
    const Target encoded(width, height, gl::Texture::rgba_byte);
    draw(player, camera, width, height, encoded.framebuffer.name());

    const int channels = options.is_transparent ? 4 : 3;
    const auto row = static_cast<ptrdiff_t>(width) * channels;
    Picture picture{width, height, std::vector<uint8_t>(static_cast<size_t>(row * height)), channels};
    glPixelStorei(GL_PACK_ALIGNMENT, 1);
    glReadPixels(0, 0, width, height, channels == 4 ? GL_RGBA : GL_RGB, GL_UNSIGNED_BYTE,
                 picture.pixels.data());
    for (auto top = picture.pixels.begin(), bottom = picture.pixels.end() - row; top < bottom;
         top += row, bottom -= row)
        std::swap_ranges(top, top + row, bottom);
    return picture;
}

} // namespace mote
