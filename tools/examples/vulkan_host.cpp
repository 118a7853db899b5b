// Draws an effect with Vulkan, without a window:
//
//     mote shaders fire.json -o shaders --target spirv
//     vulkan_host fire.json shaders fire.png
#include "vulkan/offscreen.hpp"

#include <glm/ext/matrix_clip_space.hpp>
#include <glm/ext/matrix_transform.hpp>
#include <mote/mote.hpp>

#define STB_IMAGE_WRITE_IMPLEMENTATION
#include <stb_image_write.h>

#include <cstdio>

int main(int argc, char** argv) try {
    if (argc != 4)
        throw std::invalid_argument("usage: vulkan_host EFFECT SHADER_FOLDER PICTURE.png");
    constexpr VkExtent2D extent{640, 360};
    constexpr VkFormat format = VK_FORMAT_R8G8B8A8_SRGB;
    mote_vulkan::Offscreen screen(extent, format);
    const mote_vulkan::Offscreen::Patch night{{{}, extent}, {0.01F, 0.01F, 0.02F, 1}, 1};
    const glm::mat4 view = glm::lookAt(glm::vec3(0, 1.5, 5), glm::vec3(0, 1, 0), glm::vec3(0, 1, 0));
    glm::mat4 projection = glm::perspectiveRH_ZO(0.8F, 16.F / 9, 0.1F, 100.F);
    projection[1][1] *= -1; // Vulkan's Y is down.

    mote_vulkan::Renderer renderer(screen.gpu(), format, mote_vulkan::Offscreen::depth_format,
                                   mote_vulkan::shader_folder(argv[2]));
    mote::World world;
    world.add(mote::Effect::load(argv[1])).seek(1);
    const mote_commands commands = world.commands({&view[0][0], &projection[0][0]}, renderer.target(extent));
    const std::span<const char> pixels = screen.draw({&night, 1}, renderer, commands);

    if (stbi_write_png(argv[3], extent.width, extent.height, 4, pixels.data(), 0) == 0)
        throw std::runtime_error("cannot write the picture");
    return 0;
} catch (const std::exception& error) {
    std::fprintf(stderr, "%s\n", error.what());
    return 1;
}
