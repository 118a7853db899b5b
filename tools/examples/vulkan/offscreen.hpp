// The part that an engine has already: a Vulkan device, and a picture to draw into.
#pragma once

#include "mote_vulkan.hpp"

#include <span>

namespace mote_vulkan {

// Returns a loader for a folder that `mote shaders` wrote to.
ShaderLoader shader_folder(std::string folder);

class Offscreen {
public:
    static constexpr VkFormat depth_format = VK_FORMAT_D32_SFLOAT;

    // The format has four channels of 8 or 16 bits. If `validation_messages` is set, the validation layers
    // run with synchronization checks, and add their warnings and errors to it.
    Offscreen(VkExtent2D extent, VkFormat color_format,
              std::vector<std::string>* validation_messages = nullptr);

    const Gpu& gpu() const { return gpu_; }

    // A rectangle of the background, which stands for the game's opaque geometry.
    struct Patch {
        VkRect2D area;
        std::array<float, 4> color;
        float depth;
    };
    // Draws the patches and then the commands, waits for the GPU, and returns the pixels, top row first.
    std::span<const char> draw(std::span<const Patch> background, Renderer& renderer,
                               const mote_commands& commands);

private:
    void create_instance(std::vector<std::string>* validation_messages);
    void create_device();

    std::shared_ptr<VkInstance_T> instance_;
    std::shared_ptr<void> messenger_, device_;
    Gpu gpu_{};
    uint32_t queue_family_ = 0;
    VkQueue queue_ = VK_NULL_HANDLE;
    Owned<VkCommandPool> pool_;
    VkCommandBuffer buffer_ = VK_NULL_HANDLE;
    Image color_, depth_;
    Buffer pixels_;
};

} // namespace mote_vulkan
