// Draws Mote's commands with Vulkan. Copy this file, mote_vulkan.cpp and vulkan_objects.hpp into an engine.
// The device needs Vulkan 1.3, with dynamicRendering and synchronization2 enabled.
#pragma once

#include "vulkan_objects.hpp"

#include <mote/commands.h>

#include <array>
#include <functional>
#include <map>
#include <string>

namespace mote_vulkan {

// Returns the words of a file that `mote shaders --target spirv` wrote, by its name.
using ShaderLoader = std::function<std::vector<uint32_t>(const std::string& file)>;

class Renderer {
public:
    // The depth format must have no stencil. `calls_in_flight` is how many calls of `draw` the GPU may not
    // have finished at once.
    Renderer(const Gpu& gpu, VkFormat color_format, VkFormat depth_format, ShaderLoader load_shader,
             size_t calls_in_flight = 2);

    // Returns what to ask World::commands for.
    mote_target target(VkExtent2D extent, bool has_reversed_depth = false) const;

    // Both images have one sample, can be copied from, and are in VK_IMAGE_LAYOUT_ATTACHMENT_OPTIMAL.
    struct Attachments {
        VkImage color, depth;
        VkImageView color_view, depth_view;
        VkExtent2D extent;
    };
    // Records the commands, outside any render pass, after the opaque geometry. It leaves the images in the
    // same layout. Pass every result of World::commands, even an empty one, because it lists what to release.
    void draw(VkCommandBuffer buffer, const mote_commands& commands, const Attachments& attachments);

private:
    struct Pipeline {
        std::array<Owned<VkDescriptorSetLayout>, 2> set_layouts;
        Owned<VkPipelineLayout> layout;
        Owned<VkPipeline> pipeline;
    };
    struct Geometry {
        Buffer buffer;                        // The indices, and then any vertex arrays.
        std::array<VkDeviceSize, 4> arrays{}; // Offsets.
    };
    // What one call of `draw` uses until the GPU has finished it.
    struct Call {
        Buffer data;
        Owned<VkBufferView> words;
        Owned<VkDescriptorPool> descriptors;
        uint32_t max_draws = 0;
        std::vector<std::shared_ptr<void>> garbage;
    };

    void upload_data(Call& call, const mote_commands& commands) const;
    void create_resources(VkCommandBuffer buffer, const mote_draw& draw, Call& call);
    std::shared_ptr<Pipeline> make_pipeline(const mote_draw& draw) const;
    std::shared_ptr<Image> make_texture(VkCommandBuffer buffer, const mote_texture& texture,
                                        Call& call) const;
    std::shared_ptr<Geometry> make_geometry(const mote_mesh& mesh) const;
    VkSampler sampler(const mote_binding& binding);
    void copy_attachment(VkCommandBuffer buffer, const Attachments& attachments, bool is_depth, Call& call);
    void bind_and_draw(VkCommandBuffer buffer, const mote_draw& draw, const Call& call);

    template <class T>
    const T& resource(uint64_t id) const {
        return *std::static_pointer_cast<T>(resources_.at(id));
    }

    Gpu gpu_;
    VkFormat color_format_, depth_format_;
    ShaderLoader load_shader_;
    std::map<uint64_t, std::shared_ptr<void>>
        resources_; // A Pipeline, an Image or a Geometry for each of Mote's ids.
    std::map<std::array<int, 3>, Owned<VkSampler>> samplers_;
    std::shared_ptr<Image> depth_copy_, color_copy_;
    std::vector<Call> calls_;
    size_t next_call_ = 0;
};

} // namespace mote_vulkan
