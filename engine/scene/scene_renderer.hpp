#pragma once

#include "draw/view_options.hpp"
#include "gl/device.hpp"
#include "scene/camera.hpp"

namespace mote {

// 8-bit sRGB pixels, top row first. A fourth channel is straight alpha.
struct Picture {
    int width = 0, height = 0;
    std::vector<uint8_t> pixels;
    int channels = 3;
};

// Draws an effect with its scene and post-processing, for the viewer and the exports. A game draws its own
// scene, and does not link this.
class SceneRenderer {
public:
    // The device must outlive the renderer.
    explicit SceneRenderer(gl::Device& device);
    ~SceneRenderer();
    SceneRenderer(const SceneRenderer&) = delete;
    SceneRenderer& operator=(const SceneRenderer&) = delete;

    ViewOptions options;

    // Fills the viewport of `output`, as sRGB. Both functions throw Unsupported if the driver cannot.
    void draw(Player& player, const SceneCamera& camera, const gl::Framebuffer& output);
    Picture picture(Player& player, const SceneCamera& camera, int width, int height);

private:
    struct Resources;
    std::unique_ptr<Resources> resources_;
};

} // namespace mote
