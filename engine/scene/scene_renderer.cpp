#include "scene/scene_renderer.hpp"

#include "draw/environment.hpp"
#include "draw/particle_pass.hpp"
#include "scene/post_process.hpp"
#include "scene/scene_pass.hpp"

#include <algorithm>

namespace mote {

// Linear, unclamped colour with a depth buffer.
struct HdrTarget {
    HdrTarget(gl::Device& device, const gl::TextureDescription& description)
        : color(device, description),
          depth(device, {gl::Format::depth24, description.width, description.height, description.kind}),
          target(device, {{&color}, {&depth}}) {}

    FrameTarget frame_target() const {
        return {target.framebuffer(), color.description().format, depth.description().format};
    }

    gl::Texture color, depth;
    gl::RenderTarget target;
};

struct SceneRenderer::Resources {
    gl::Device& device;
    std::optional<HdrTarget> hdr = {};
    FrameResources frames{device};
    Environment environment = {};
    ScenePass scene = {};
    DrawList list = {};
    ParticlePass particles = {};
    PostProcess post_process{device};

    explicit Resources(gl::Device& owner) : device(owner) {}
};

SceneRenderer::SceneRenderer(gl::Device& device) : resources_(std::make_unique<Resources>(device)) {}
SceneRenderer::~SceneRenderer() = default;

void SceneRenderer::draw(Player& player, const SceneCamera& camera, const gl::Framebuffer& output) {
    using Kind = gl::TextureDescription::Kind;
    Resources& r = *resources_;
    const LoadedScene& loaded_scene = *player.program().loaded_scene;
    const Scene& scene = loaded_scene.scene;
    const bool antialias = scene.antialias.value_or(!loaded_scene.meshes.empty());
    const gl::TextureDescription wanted{gl::Format::rgba16f, output.viewport.width, output.viewport.height,
                                        antialias ? Kind::multisampled : Kind::plain};
    const HdrTarget& hdr =
        r.hdr && r.hdr->color.description() == wanted ? *r.hdr : r.hdr.emplace(r.device, wanted);
    r.environment.update(loaded_scene);

    const View view(camera.view(), camera.projection(static_cast<double>(wanted.width) / wanted.height));
    r.list.make(std::array{&player}, Frustum(view, culling_margin(wanted.width, wanted.height)),
                options.hidden);

    Frame frame(r.frames, view, hdr.frame_target(), options);
    r.environment.bind(frame);
    frame.bind_lights(r.list);
    r.scene.draw(loaded_scene, camera, frame);
    if (player.program().sweeps_depth)
        frame.capture_depth(player.level());
    r.particles.draw(r.list, {Pass::solid}, frame);
    const bool blends_in_srgb = scene.blend_space == BlendSpace::srgb && !options.shows_overdraw;
    if (blends_in_srgb)
        r.post_process.convert(frame, true);
    r.particles.draw(r.list, {Pass::blended}, frame);
    if (blends_in_srgb)
        r.post_process.convert(frame, false);

    r.post_process.apply(antialias ? frame.copies.copy_color(frame.framebuffer) : hdr.color, scene, options,
                         output);
    r.frames.release_unused();
}

Picture SceneRenderer::picture(Player& player, const SceneCamera& camera, int width, int height) {
    const gl::RenderTexture output(resources_->device, {gl::Format::rgba8, width, height});
    draw(player, camera, output.target.framebuffer());
    const std::vector<uint8_t> rgba = resources_->device.read_pixels(output.target.framebuffer());

    const int channels = options.is_transparent ? 4 : 3;
    Picture picture{width, height, std::vector<uint8_t>(rgba.size() / 4 * static_cast<size_t>(channels)),
                    channels};
    uint8_t* next = picture.pixels.data();
    for (ptrdiff_t y = height - 1; y >= 0; --y) {
        const uint8_t* pixel = rgba.data() + 4 * y * width;
        for (int x = 0; x < width; ++x, pixel += 4)
            for (int channel = 0; channel < channels; ++channel)
                *next++ = pixel[channel];
    }
    return picture;
}

} // namespace mote
