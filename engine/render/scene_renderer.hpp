#pragma once

#include "render/camera.hpp"
#include "render/view_options.hpp"

namespace mote {

// 8-bit sRGB, top row first. A fourth channel is straight alpha.
struct Picture {
    int width = 0, height = 0;
    std::vector<uint8_t> pixels;
    int channels = 3;
};

// Draws an effect and its scene. It needs a current context of OpenGL 3.3, which must outlive it.
class SceneRenderer {
public:
    SceneRenderer();
    ~SceneRenderer();
    SceneRenderer(const SceneRenderer&) = delete;
    SceneRenderer& operator=(const SceneRenderer&) = delete;

    ViewOptions options;

    // Into a framebuffer of that size, as sRGB; 0 is the window's.
    void draw(Player& player, const SceneCamera& camera, int width, int height, unsigned framebuffer);
    Picture picture(Player& player, const SceneCamera& camera, int width, int height);

private:
    struct Resources;
    std::unique_ptr<Resources> resources_;
};

} // namespace mote
