#include "offscreen.hpp"

#include <fstream>

namespace mote_vulkan {

ShaderLoader shader_folder(std::string folder) {
    return [folder = std::move(folder)](const std::string& name) {
        std::ifstream file(folder + '/' + name, std::ios::binary | std::ios::ate);
        if (!file)
            throw std::runtime_error(folder + " has no " + name + ". Run `mote shaders` on the effect again");
        std::vector<uint32_t> words(static_cast<size_t>(file.tellg()) / 4);
        file.seekg(0).read(reinterpret_cast<char*>(words.data()),
                           static_cast<std::streamsize>(4 * words.size()));
        return words;
    };
}

void Offscreen::create_instance(std::vector<std::string>* validation_messages) {
    const auto record = [](VkDebugUtilsMessageSeverityFlagBitsEXT /*severity*/,
                           VkDebugUtilsMessageTypeFlagsEXT /*type*/,
                           const VkDebugUtilsMessengerCallbackDataEXT* data, void* messages) -> VkBool32 {
        static_cast<std::vector<std::string>*>(messages)->emplace_back(data->pMessage);
        return VK_FALSE;
    };
    const VkDebugUtilsMessengerCreateInfoEXT messenger{
        VK_STRUCTURE_TYPE_DEBUG_UTILS_MESSENGER_CREATE_INFO_EXT,
        nullptr,
        0,
        VK_DEBUG_UTILS_MESSAGE_SEVERITY_WARNING_BIT_EXT | VK_DEBUG_UTILS_MESSAGE_SEVERITY_ERROR_BIT_EXT,
        VK_DEBUG_UTILS_MESSAGE_TYPE_VALIDATION_BIT_EXT,
        record,
        validation_messages};
    const VkValidationFeatureEnableEXT synchronization =
        VK_VALIDATION_FEATURE_ENABLE_SYNCHRONIZATION_VALIDATION_EXT;
    const VkValidationFeaturesEXT features{VK_STRUCTURE_TYPE_VALIDATION_FEATURES_EXT, &messenger, 1,
                                           &synchronization};
    const VkApplicationInfo application{.sType = VK_STRUCTURE_TYPE_APPLICATION_INFO,
                                        .apiVersion = VK_API_VERSION_1_3};
    const char* const layer = "VK_LAYER_KHRONOS_validation";
    const std::array extensions{VK_EXT_DEBUG_UTILS_EXTENSION_NAME, VK_EXT_VALIDATION_FEATURES_EXTENSION_NAME};
    const bool validates = validation_messages != nullptr;
    const VkInstanceCreateInfo info{VK_STRUCTURE_TYPE_INSTANCE_CREATE_INFO,
                                    validates ? &features : nullptr,
                                    0,
                                    &application,
                                    validates ? 1U : 0U,
                                    &layer,
                                    validates ? 2U : 0U,
                                    extensions.data()};
    VkInstance instance = VK_NULL_HANDLE;
    check(vkCreateInstance(&info, nullptr, &instance));
    instance_ = {instance, [](VkInstance own) { vkDestroyInstance(own, nullptr); }};
    if (!validates)
        return;
    VkDebugUtilsMessengerEXT handle = VK_NULL_HANDLE;
    check(reinterpret_cast<PFN_vkCreateDebugUtilsMessengerEXT>(vkGetInstanceProcAddr(
        instance, "vkCreateDebugUtilsMessengerEXT"))(instance, &messenger, nullptr, &handle));
    messenger_ = Owned<VkDebugUtilsMessengerEXT>(handle, [instance](VkDebugUtilsMessengerEXT own) {
        reinterpret_cast<PFN_vkDestroyDebugUtilsMessengerEXT>(
            vkGetInstanceProcAddr(instance, "vkDestroyDebugUtilsMessengerEXT"))(instance, own, nullptr);
    });
}

void Offscreen::create_device() {
    uint32_t count = 1;
    if (vkEnumeratePhysicalDevices(instance_.get(), &count, &gpu_.physical_device) < 0 || count == 0)
        throw std::runtime_error("this machine has no Vulkan device");
    std::array<VkQueueFamilyProperties, 16> families{};
    count = families.size();
    vkGetPhysicalDeviceQueueFamilyProperties(gpu_.physical_device, &count, families.data());
    while ((families.at(queue_family_).queueFlags & VK_QUEUE_GRAPHICS_BIT) == 0)
        ++queue_family_;
    const float priority = 1;
    const VkDeviceQueueCreateInfo queue{
        VK_STRUCTURE_TYPE_DEVICE_QUEUE_CREATE_INFO, nullptr, 0, queue_family_, 1, &priority};
    const VkPhysicalDeviceVulkan13Features features{.sType =
                                                        VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_VULKAN_1_3_FEATURES,
                                                    .synchronization2 = VK_TRUE,
                                                    .dynamicRendering = VK_TRUE};
    const VkDeviceCreateInfo info{VK_STRUCTURE_TYPE_DEVICE_CREATE_INFO, &features, 0, 1, &queue};
    check(vkCreateDevice(gpu_.physical_device, &info, nullptr, &gpu_.device));
    device_ = Owned<VkDevice>(gpu_.device, [](VkDevice own) { vkDestroyDevice(own, nullptr); });
    vkGetDeviceQueue(gpu_.device, queue_family_, 0, &queue_);
}

Offscreen::Offscreen(VkExtent2D extent, VkFormat color_format,
                     std::vector<std::string>* validation_messages) {
    create_instance(validation_messages);
    create_device();
    pool_ = gpu_.make(vkCreateCommandPool, vkDestroyCommandPool,
                      {VK_STRUCTURE_TYPE_COMMAND_POOL_CREATE_INFO, nullptr,
                       VK_COMMAND_POOL_CREATE_RESET_COMMAND_BUFFER_BIT, queue_family_});
    const VkCommandBufferAllocateInfo allocation{VK_STRUCTURE_TYPE_COMMAND_BUFFER_ALLOCATE_INFO, nullptr,
                                                 pool_.get(), VK_COMMAND_BUFFER_LEVEL_PRIMARY, 1};
    check(vkAllocateCommandBuffers(gpu_.device, &allocation, &buffer_));
    color_ = gpu_.make_image(color_format, extent,
                             VK_IMAGE_USAGE_COLOR_ATTACHMENT_BIT | VK_IMAGE_USAGE_TRANSFER_SRC_BIT,
                             VK_IMAGE_ASPECT_COLOR_BIT);
    depth_ = gpu_.make_image(depth_format, extent,
                             VK_IMAGE_USAGE_DEPTH_STENCIL_ATTACHMENT_BIT | VK_IMAGE_USAGE_TRANSFER_SRC_BIT,
                             VK_IMAGE_ASPECT_DEPTH_BIT);
    pixels_ = gpu_.make_buffer(VkDeviceSize{extent.width} * extent.height *
                                   (color_format == VK_FORMAT_R16G16B16A16_SFLOAT ? 8 : 4),
                               VK_BUFFER_USAGE_TRANSFER_DST_BIT);
}

std::span<const char> Offscreen::draw(std::span<const Patch> background, Renderer& renderer,
                                      const mote_commands& commands) {
    const VkCommandBufferBeginInfo begin{VK_STRUCTURE_TYPE_COMMAND_BUFFER_BEGIN_INFO};
    check(vkBeginCommandBuffer(buffer_, &begin));
    transition(buffer_, color_.handle.get(), VK_IMAGE_ASPECT_COLOR_BIT, as_discarded, as_color_attachment);
    transition(buffer_, depth_.handle.get(), VK_IMAGE_ASPECT_DEPTH_BIT, as_discarded, as_depth_attachment);
    begin_rendering(buffer_, color_.view.get(), depth_.view.get(), color_.extent);
    for (const auto& [area, color, depth] : background) {
        const std::array<VkClearAttachment, 2> values{
            {{VK_IMAGE_ASPECT_COLOR_BIT, 0, {.color = {{color[0], color[1], color[2], color[3]}}}},
             {VK_IMAGE_ASPECT_DEPTH_BIT, 0, {.depthStencil = {depth, 0}}}}};
        const VkClearRect rectangle{area, 0, 1};
        vkCmdClearAttachments(buffer_, 2, values.data(), 1, &rectangle);
    }
    vkCmdEndRendering(buffer_);

    renderer.draw(
        buffer_, commands,
        {color_.handle.get(), depth_.handle.get(), color_.view.get(), depth_.view.get(), color_.extent});

    transition(buffer_, color_.handle.get(), VK_IMAGE_ASPECT_COLOR_BIT, as_color_attachment, as_copy_source);
    const VkBufferImageCopy region{
        0, 0, 0, {VK_IMAGE_ASPECT_COLOR_BIT, 0, 0, 1}, {}, {color_.extent.width, color_.extent.height, 1}};
    vkCmdCopyImageToBuffer(buffer_, color_.handle.get(), as_copy_source.layout, pixels_.handle.get(), 1,
                           &region);
    const VkMemoryBarrier to_host{VK_STRUCTURE_TYPE_MEMORY_BARRIER, nullptr, VK_ACCESS_TRANSFER_WRITE_BIT,
                                  VK_ACCESS_HOST_READ_BIT};
    vkCmdPipelineBarrier(buffer_, VK_PIPELINE_STAGE_TRANSFER_BIT, VK_PIPELINE_STAGE_HOST_BIT, 0, 1, &to_host,
                         0, nullptr, 0, nullptr);
    check(vkEndCommandBuffer(buffer_));
    const VkSubmitInfo submission{
        .sType = VK_STRUCTURE_TYPE_SUBMIT_INFO, .commandBufferCount = 1, .pCommandBuffers = &buffer_};
    check(vkQueueSubmit(queue_, 1, &submission, VK_NULL_HANDLE));
    check(vkQueueWaitIdle(queue_));
    return {pixels_.bytes, pixels_.size};
}

} // namespace mote_vulkan
