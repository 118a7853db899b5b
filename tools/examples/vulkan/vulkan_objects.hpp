// Vulkan objects that destroy themselves. An engine would put its own allocator in `Gpu::allocate`.
#pragma once

#include <vulkan/vulkan.h>

#include <memory>
#include <stdexcept>
#include <string>
#include <vector>

namespace mote_vulkan {

inline void check(VkResult result) {
    if (result != VK_SUCCESS)
        throw std::runtime_error("a Vulkan call failed with the code " + std::to_string(result));
}

template <class Handle>
using Owned = std::shared_ptr<std::remove_pointer_t<Handle>>;

// It stays mapped.
struct Buffer {
    Owned<VkDeviceMemory> memory;
    Owned<VkBuffer> handle;
    char* bytes = nullptr;
    VkDeviceSize size = 0;
};

struct Image {
    Owned<VkDeviceMemory> memory;
    Owned<VkImage> handle;
    Owned<VkImageView> view;
    VkExtent2D extent{};
};

struct Gpu {
    VkPhysicalDevice physical_device;
    VkDevice device;

    // Calls a pair of functions such as vkCreateSampler and vkDestroySampler.
    template <class Info, class Handle>
    Owned<Handle> make(VkResult (*create)(VkDevice, const Info*, const VkAllocationCallbacks*, Handle*),
                       void (*destroy)(VkDevice, Handle, const VkAllocationCallbacks*),
                       const Info& info) const {
        Handle handle = VK_NULL_HANDLE;
        check(create(device, &info, nullptr, &handle));
        return {handle, [owner = device, destroy](Handle own) { destroy(owner, own, nullptr); }};
    }

    Owned<VkDeviceMemory> allocate(const VkMemoryRequirements& needs,
                                   VkMemoryPropertyFlags properties) const {
        VkPhysicalDeviceMemoryProperties all;
        vkGetPhysicalDeviceMemoryProperties(physical_device, &all);
        for (uint32_t type = 0; type < all.memoryTypeCount; ++type)
            if ((needs.memoryTypeBits >> type & 1U) != 0 &&
                (all.memoryTypes[type].propertyFlags & properties) == properties)
                return make(vkAllocateMemory, vkFreeMemory,
                            {VK_STRUCTURE_TYPE_MEMORY_ALLOCATE_INFO, nullptr, needs.size, type});
        throw std::runtime_error("the GPU has no suitable memory");
    }

    Buffer make_buffer(VkDeviceSize size, VkBufferUsageFlags usage) const {
        Buffer buffer{.handle =
                          make(vkCreateBuffer, vkDestroyBuffer,
                               {.sType = VK_STRUCTURE_TYPE_BUFFER_CREATE_INFO, .size = size, .usage = usage}),
                      .size = size};
        VkMemoryRequirements needs;
        vkGetBufferMemoryRequirements(device, buffer.handle.get(), &needs);
        buffer.memory =
            allocate(needs, VK_MEMORY_PROPERTY_HOST_VISIBLE_BIT | VK_MEMORY_PROPERTY_HOST_COHERENT_BIT);
        check(vkBindBufferMemory(device, buffer.handle.get(), buffer.memory.get(), 0));
        check(vkMapMemory(device, buffer.memory.get(), 0, size, 0, reinterpret_cast<void**>(&buffer.bytes)));
        return buffer;
    }

    Image make_image(VkFormat format, VkExtent2D extent, VkImageUsageFlags usage, VkImageAspectFlags aspect,
                     VkImageViewType type = VK_IMAGE_VIEW_TYPE_2D, uint32_t levels = 1,
                     uint32_t layers = 1) const {
        const VkImageCreateFlags flags =
            type == VK_IMAGE_VIEW_TYPE_CUBE ? VK_IMAGE_CREATE_CUBE_COMPATIBLE_BIT : 0;
        Image image{.handle = make(vkCreateImage, vkDestroyImage,
                                   {.sType = VK_STRUCTURE_TYPE_IMAGE_CREATE_INFO,
                                    .flags = flags,
                                    .imageType = VK_IMAGE_TYPE_2D,
                                    .format = format,
                                    .extent = {extent.width, extent.height, 1},
                                    .mipLevels = levels,
                                    .arrayLayers = layers,
                                    .samples = VK_SAMPLE_COUNT_1_BIT,
                                    .usage = usage}),
                    .extent = extent};
        VkMemoryRequirements needs;
        vkGetImageMemoryRequirements(device, image.handle.get(), &needs);
        image.memory = allocate(needs, VK_MEMORY_PROPERTY_DEVICE_LOCAL_BIT);
        check(vkBindImageMemory(device, image.handle.get(), image.memory.get(), 0));
        image.view = make(vkCreateImageView, vkDestroyImageView,
                          {.sType = VK_STRUCTURE_TYPE_IMAGE_VIEW_CREATE_INFO,
                           .image = image.handle.get(),
                           .viewType = type,
                           .format = format,
                           .subresourceRange = {aspect, 0, levels, 0, layers}});
        return image;
    }
};

// One way in which commands use an image.
struct Usage {
    VkImageLayout layout;
    VkPipelineStageFlags2 stages;
    VkAccessFlags2 access;
};
inline constexpr Usage as_color_attachment{
    VK_IMAGE_LAYOUT_ATTACHMENT_OPTIMAL, VK_PIPELINE_STAGE_2_COLOR_ATTACHMENT_OUTPUT_BIT,
    VK_ACCESS_2_COLOR_ATTACHMENT_READ_BIT | VK_ACCESS_2_COLOR_ATTACHMENT_WRITE_BIT},
    as_depth_attachment{
        VK_IMAGE_LAYOUT_ATTACHMENT_OPTIMAL,
        VK_PIPELINE_STAGE_2_EARLY_FRAGMENT_TESTS_BIT | VK_PIPELINE_STAGE_2_LATE_FRAGMENT_TESTS_BIT,
        VK_ACCESS_2_DEPTH_STENCIL_ATTACHMENT_READ_BIT | VK_ACCESS_2_DEPTH_STENCIL_ATTACHMENT_WRITE_BIT},
    as_copy_source{VK_IMAGE_LAYOUT_TRANSFER_SRC_OPTIMAL, VK_PIPELINE_STAGE_2_TRANSFER_BIT,
                   VK_ACCESS_2_TRANSFER_READ_BIT},
    as_copy_destination{VK_IMAGE_LAYOUT_TRANSFER_DST_OPTIMAL, VK_PIPELINE_STAGE_2_TRANSFER_BIT,
                        VK_ACCESS_2_TRANSFER_WRITE_BIT},
    as_texture{VK_IMAGE_LAYOUT_SHADER_READ_ONLY_OPTIMAL,
               VK_PIPELINE_STAGE_2_VERTEX_SHADER_BIT | VK_PIPELINE_STAGE_2_FRAGMENT_SHADER_BIT,
               VK_ACCESS_2_SHADER_READ_BIT},
    // Its contents are discarded, once any earlier commands have finished with it.
    as_discarded{VK_IMAGE_LAYOUT_UNDEFINED, VK_PIPELINE_STAGE_2_ALL_COMMANDS_BIT,
                 VK_ACCESS_2_MEMORY_WRITE_BIT};

inline void transition(VkCommandBuffer buffer, VkImage image, VkImageAspectFlags aspect, const Usage& from,
                       const Usage& to) {
    const VkImageMemoryBarrier2 barrier{VK_STRUCTURE_TYPE_IMAGE_MEMORY_BARRIER_2,
                                        nullptr,
                                        from.stages,
                                        from.access,
                                        to.stages,
                                        to.access,
                                        from.layout,
                                        to.layout,
                                        VK_QUEUE_FAMILY_IGNORED,
                                        VK_QUEUE_FAMILY_IGNORED,
                                        image,
                                        {aspect, 0, VK_REMAINING_MIP_LEVELS, 0, VK_REMAINING_ARRAY_LAYERS}};
    const VkDependencyInfo dependency{.sType = VK_STRUCTURE_TYPE_DEPENDENCY_INFO,
                                      .imageMemoryBarrierCount = 1,
                                      .pImageMemoryBarriers = &barrier};
    vkCmdPipelineBarrier2(buffer, &dependency);
}

// Begins to draw over what the two images hold.
inline void begin_rendering(VkCommandBuffer buffer, VkImageView color, VkImageView depth, VkExtent2D extent) {
    const auto attachment = [](VkImageView view) {
        return VkRenderingAttachmentInfo{.sType = VK_STRUCTURE_TYPE_RENDERING_ATTACHMENT_INFO,
                                         .imageView = view,
                                         .imageLayout = VK_IMAGE_LAYOUT_ATTACHMENT_OPTIMAL,
                                         .loadOp = VK_ATTACHMENT_LOAD_OP_LOAD,
                                         .storeOp = VK_ATTACHMENT_STORE_OP_STORE};
    };
    const VkRenderingAttachmentInfo colors = attachment(color), depths = attachment(depth);
    const VkRenderingInfo rendering{.sType = VK_STRUCTURE_TYPE_RENDERING_INFO,
                                    .renderArea = {{}, extent},
                                    .layerCount = 1,
                                    .colorAttachmentCount = 1,
                                    .pColorAttachments = &colors,
                                    .pDepthAttachment = &depths};
    vkCmdBeginRendering(buffer, &rendering);
    const VkViewport viewport{0, 0, static_cast<float>(extent.width), static_cast<float>(extent.height),
                              0, 1};
    vkCmdSetViewport(buffer, 0, 1, &viewport);
    vkCmdSetScissor(buffer, 0, 1, &rendering.renderArea);
}

} // namespace mote_vulkan
