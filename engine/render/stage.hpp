#pragma once

#include "render/camera.hpp"

namespace mote {

// 8-bit sRGB, three channels, top row first.
struct Picture {
    int width = 0, height = 0;
    std::vector<uint8_t> pixels;
};

// Draws an effect and its scene. It needs a current context of OpenGL 3.3, which must outlive it.
class Stage {
public:
    Stage();
    ~Stage();
    Stage(const Stage&) = delete;
    Stage& operator=(const Stage&) = delete;

    // Into a framebuffer of that size, as sRGB; 0 is the window's.
    void draw(Player& player, const Camera& camera, int width, int height, unsigned framebuffer);
    Picture picture(Player& player, const Camera& camera, int width, int height);

private:
    struct Resources;
    std::unique_ptr<Resources> resources_;
};

} // namespace mote
