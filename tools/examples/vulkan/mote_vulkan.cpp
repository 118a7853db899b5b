#include "mote_vulkan.hpp"

#include <algorithm>
#include <cstring>
#include <span>

namespace mote_vulkan {
namespace {

constexpr std::array<uint32_t, 4> vertex_floats{3, 3, 2, 4}; // The arrays of a mote_mesh.
constexpr uint32_t max_bindings = 16;                        // Of each kind, in one draw.

VkDescriptorType descriptor_type(const mote_binding& binding) {
    return binding.kind == MOTE_BINDING_UNIFORMS ? VK_DESCRIPTOR_TYPE_UNIFORM_BUFFER
           : binding.kind == MOTE_BINDING_WORDS  ? VK_DESCRIPTOR_TYPE_UNIFORM_TEXEL_BUFFER
                                                 : VK_DESCRIPTOR_TYPE_COMBINED_IMAGE_SAMPLER;
}

size_t descriptor_set(const mote_binding& binding) { return binding.kind == MOTE_BINDING_UNIFORMS ? 0 : 1; }

VkPipelineColorBlendAttachmentState blend_state(const mote_pipeline& state) {
    constexpr std::array factors{VK_BLEND_FACTOR_ZERO, VK_BLEND_FACTOR_ONE,
                                 VK_BLEND_FACTOR_ONE_MINUS_SRC_COLOR, VK_BLEND_FACTOR_ONE_MINUS_SRC_ALPHA,
                                 VK_BLEND_FACTOR_DST_COLOR};
    constexpr std::array ops{VK_BLEND_OP_ADD, VK_BLEND_OP_REVERSE_SUBTRACT, VK_BLEND_OP_MAX};
    return {state.blends != 0,
            factors.at(state.source_color),
            factors.at(state.destination_color),
            ops.at(state.color_op),
            factors.at(state.source_alpha),
            factors.at(state.destination_alpha),
            VK_BLEND_OP_ADD,
            0xF};
}

// Makes earlier drawing visible to the next render pass.
void order_attachments(VkCommandBuffer buffer, const Renderer::Attachments& attachments) {
    transition(buffer, attachments.color, VK_IMAGE_ASPECT_COLOR_BIT, as_color_attachment,
               as_color_attachment);
    transition(buffer, attachments.depth, VK_IMAGE_ASPECT_DEPTH_BIT, as_depth_attachment,
               as_depth_attachment);
}

} // namespace

Renderer::Renderer(const Gpu& gpu, VkFormat color_format, VkFormat depth_format, ShaderLoader load_shader,
                   size_t calls_in_flight)
    : gpu_(gpu), color_format_(color_format), depth_format_(depth_format),
      load_shader_(std::move(load_shader)), calls_(calls_in_flight) {}

mote_target Renderer::target(VkExtent2D extent, bool has_reversed_depth) const {
    const auto is_among = [this](std::initializer_list<VkFormat> formats) {
        return std::ranges::count(formats, color_format_) > 0;
    };
    const mote_color_target color = is_among({VK_FORMAT_R16G16B16A16_SFLOAT, VK_FORMAT_R32G32B32A32_SFLOAT,
                                              VK_FORMAT_B10G11R11_UFLOAT_PACK32})
                                        ? MOTE_COLOR_FLOAT
                                    : is_among({VK_FORMAT_R8G8B8A8_SRGB, VK_FORMAT_B8G8R8A8_SRGB})
                                        ? MOTE_COLOR_SRGB
                                        : MOTE_COLOR_UNORM;
    return {
        static_cast<int32_t>(extent.width), static_cast<int32_t>(extent.height), MOTE_CLIP_VULKAN, color, 0,
        has_reversed_depth ? 1 : 0};
}

std::shared_ptr<Renderer::Pipeline> Renderer::make_pipeline(const mote_draw& draw) const {
    const mote_pipeline& state = *draw.pipeline;
    auto result = std::make_shared<Pipeline>();
    std::array<std::vector<VkDescriptorSetLayoutBinding>, 2> slots;
    for (const mote_binding& binding : std::span(draw.bindings, draw.binding_count))
        slots[descriptor_set(binding)].push_back({binding.slot, descriptor_type(binding), 1,
                                                  VK_SHADER_STAGE_VERTEX_BIT | VK_SHADER_STAGE_FRAGMENT_BIT});
    for (size_t set = 0; set < 2; ++set)
        result->set_layouts[set] = gpu_.make(vkCreateDescriptorSetLayout, vkDestroyDescriptorSetLayout,
                                             {.sType = VK_STRUCTURE_TYPE_DESCRIPTOR_SET_LAYOUT_CREATE_INFO,
                                              .bindingCount = static_cast<uint32_t>(slots[set].size()),
                                              .pBindings = slots[set].data()});
    const std::array set_layouts{result->set_layouts[0].get(), result->set_layouts[1].get()};
    result->layout = gpu_.make(vkCreatePipelineLayout, vkDestroyPipelineLayout,
                               {.sType = VK_STRUCTURE_TYPE_PIPELINE_LAYOUT_CREATE_INFO,
                                .setLayoutCount = 2,
                                .pSetLayouts = set_layouts.data()});

    std::array<Owned<VkShaderModule>, 2> modules;
    std::array<VkPipelineShaderStageCreateInfo, 2> stages{};
    for (size_t i = 0; i < 2; ++i) {
        const std::vector<uint32_t> words =
            load_shader_(std::string(state.shader) + (i == 0 ? ".vert.spv" : ".frag.spv"));
        modules[i] = gpu_.make(vkCreateShaderModule, vkDestroyShaderModule,
                               {.sType = VK_STRUCTURE_TYPE_SHADER_MODULE_CREATE_INFO,
                                .codeSize = 4 * words.size(),
                                .pCode = words.data()});
        stages[i] = {.sType = VK_STRUCTURE_TYPE_PIPELINE_SHADER_STAGE_CREATE_INFO,
                     .stage = i == 0 ? VK_SHADER_STAGE_VERTEX_BIT : VK_SHADER_STAGE_FRAGMENT_BIT,
                     .module = modules[i].get(),
                     .pName = "main"};
    }

    constexpr std::array formats{VK_FORMAT_R32G32_SFLOAT, VK_FORMAT_R32G32B32_SFLOAT,
                                 VK_FORMAT_R32G32B32A32_SFLOAT};
    std::array<VkVertexInputBindingDescription, 4> arrays{};
    std::array<VkVertexInputAttributeDescription, 4> attributes{};
    for (uint32_t i = 0; i < 4; ++i) {
        arrays[i] = {i, 4 * vertex_floats[i], VK_VERTEX_INPUT_RATE_VERTEX};
        attributes[i] = {i, i, formats.at(vertex_floats[i] - 2), 0};
    }
    const uint32_t inputs = draw.geometry->mesh.positions != nullptr ? 4 : 0;
    const VkPipelineVertexInputStateCreateInfo vertices{
        VK_STRUCTURE_TYPE_PIPELINE_VERTEX_INPUT_STATE_CREATE_INFO,
        nullptr,
        0,
        inputs,
        arrays.data(),
        inputs,
        attributes.data()};
    const VkPipelineInputAssemblyStateCreateInfo assembly{
        .sType = VK_STRUCTURE_TYPE_PIPELINE_INPUT_ASSEMBLY_STATE_CREATE_INFO,
        .topology = VK_PRIMITIVE_TOPOLOGY_TRIANGLE_LIST};
    const VkPipelineViewportStateCreateInfo viewport{
        .sType = VK_STRUCTURE_TYPE_PIPELINE_VIEWPORT_STATE_CREATE_INFO,
        .viewportCount = 1,
        .scissorCount = 1};
    const VkPipelineRasterizationStateCreateInfo raster{
        .sType = VK_STRUCTURE_TYPE_PIPELINE_RASTERIZATION_STATE_CREATE_INFO,
        .frontFace =
            state.is_front_clockwise != 0 ? VK_FRONT_FACE_CLOCKWISE : VK_FRONT_FACE_COUNTER_CLOCKWISE,
        .lineWidth = 1};
    const VkPipelineMultisampleStateCreateInfo samples{
        .sType = VK_STRUCTURE_TYPE_PIPELINE_MULTISAMPLE_STATE_CREATE_INFO,
        .rasterizationSamples = VK_SAMPLE_COUNT_1_BIT};
    const VkPipelineDepthStencilStateCreateInfo depth{
        .sType = VK_STRUCTURE_TYPE_PIPELINE_DEPTH_STENCIL_STATE_CREATE_INFO,
        .depthTestEnable = state.depth_test != MOTE_DEPTH_ALWAYS,
        .depthWriteEnable = state.writes_depth != 0,
        .depthCompareOp = state.depth_test == MOTE_DEPTH_GREATER_OR_EQUAL ? VK_COMPARE_OP_GREATER_OR_EQUAL
                                                                          : VK_COMPARE_OP_LESS_OR_EQUAL};
    const VkPipelineColorBlendAttachmentState attachment = blend_state(state);
    const VkPipelineColorBlendStateCreateInfo blend{
        .sType = VK_STRUCTURE_TYPE_PIPELINE_COLOR_BLEND_STATE_CREATE_INFO,
        .attachmentCount = 1,
        .pAttachments = &attachment};
    constexpr std::array dynamic_states{VK_DYNAMIC_STATE_VIEWPORT, VK_DYNAMIC_STATE_SCISSOR};
    const VkPipelineDynamicStateCreateInfo dynamic{.sType =
                                                       VK_STRUCTURE_TYPE_PIPELINE_DYNAMIC_STATE_CREATE_INFO,
                                                   .dynamicStateCount = 2,
                                                   .pDynamicStates = dynamic_states.data()};
    const VkPipelineRenderingCreateInfo rendering{.sType = VK_STRUCTURE_TYPE_PIPELINE_RENDERING_CREATE_INFO,
                                                  .colorAttachmentCount = 1,
                                                  .pColorAttachmentFormats = &color_format_,
                                                  .depthAttachmentFormat = depth_format_};
    const auto create = +[](VkDevice device, const VkGraphicsPipelineCreateInfo* info,
                            const VkAllocationCallbacks* callbacks, VkPipeline* pipeline) {
        return vkCreateGraphicsPipelines(device, VK_NULL_HANDLE, 1, info, callbacks, pipeline);
    };
    result->pipeline = gpu_.make(create, vkDestroyPipeline,
                                 {VK_STRUCTURE_TYPE_GRAPHICS_PIPELINE_CREATE_INFO, &rendering, 0, 2,
                                  stages.data(), &vertices, &assembly, nullptr, &viewport, &raster, &samples,
                                  &depth, &blend, &dynamic, result->layout.get()});
    return result;
}

std::shared_ptr<Image> Renderer::make_texture(VkCommandBuffer buffer, const mote_texture& texture,
                                              Call& call) const {
    constexpr std::array types{VK_IMAGE_VIEW_TYPE_2D, VK_IMAGE_VIEW_TYPE_2D_ARRAY, VK_IMAGE_VIEW_TYPE_CUBE};
    const VkExtent2D extent{static_cast<uint32_t>(texture.width), static_cast<uint32_t>(texture.height)};
    const auto levels = static_cast<uint32_t>(texture.levels), layers = static_cast<uint32_t>(texture.layers);
    auto image = std::make_shared<Image>(gpu_.make_image(
        VK_FORMAT_R16G16B16A16_SFLOAT, extent, VK_IMAGE_USAGE_SAMPLED_BIT | VK_IMAGE_USAGE_TRANSFER_DST_BIT,
        VK_IMAGE_ASPECT_COLOR_BIT, types.at(texture.kind), levels, layers));
    const auto staging =
        std::make_shared<Buffer>(gpu_.make_buffer(texture.size, VK_BUFFER_USAGE_TRANSFER_SRC_BIT));
    std::memcpy(staging->bytes, texture.texels, texture.size);
    call.garbage.push_back(staging);

    std::vector<VkBufferImageCopy> regions;
    VkDeviceSize offset = 0;
    for (uint32_t level = 0; level < levels; ++level) {
        const VkExtent3D size{std::max(extent.width >> level, 1U), std::max(extent.height >> level, 1U), 1};
        regions.push_back({offset, 0, 0, {VK_IMAGE_ASPECT_COLOR_BIT, level, 0, layers}, {}, size});
        offset += VkDeviceSize{8} * size.width * size.height * layers;
    }
    transition(buffer, image->handle.get(), VK_IMAGE_ASPECT_COLOR_BIT, as_discarded, as_copy_destination);
    vkCmdCopyBufferToImage(buffer, staging->handle.get(), image->handle.get(), as_copy_destination.layout,
                           levels, regions.data());
    transition(buffer, image->handle.get(), VK_IMAGE_ASPECT_COLOR_BIT, as_copy_destination, as_texture);
    return image;
}

std::shared_ptr<Renderer::Geometry> Renderer::make_geometry(const mote_mesh& mesh) const {
    auto geometry = std::make_shared<Geometry>(
        Geometry{gpu_.make_buffer(4 * (mesh.index_count + 12 * mesh.vertex_count),
                                  VK_BUFFER_USAGE_INDEX_BUFFER_BIT | VK_BUFFER_USAGE_VERTEX_BUFFER_BIT)});
    size_t offset = 4 * mesh.index_count;
    std::memcpy(geometry->buffer.bytes, mesh.indices, offset);
    const std::array arrays{mesh.positions, mesh.normals, mesh.uvs, mesh.colors};
    for (size_t i = 0; i < 4 && mesh.positions != nullptr; ++i) {
        const size_t bytes = 4 * mesh.vertex_count * vertex_floats[i];
        std::memcpy(geometry->buffer.bytes + offset, arrays[i], bytes);
        geometry->arrays[i] = offset;
        offset += bytes;
    }
    return geometry;
}

VkSampler Renderer::sampler(const mote_binding& binding) {
    constexpr std::array wraps{VK_SAMPLER_ADDRESS_MODE_CLAMP_TO_EDGE, VK_SAMPLER_ADDRESS_MODE_REPEAT,
                               VK_SAMPLER_ADDRESS_MODE_MIRRORED_REPEAT};
    Owned<VkSampler>& known = samplers_[{binding.wrap_u, binding.wrap_v, binding.filter}];
    const VkFilter filter = binding.filter == MOTE_FILTER_NEAREST ? VK_FILTER_NEAREST : VK_FILTER_LINEAR;
    const bool has_mipmaps = binding.filter == MOTE_FILTER_TRILINEAR;
    if (!known)
        known = gpu_.make(
            vkCreateSampler, vkDestroySampler,
            {.sType = VK_STRUCTURE_TYPE_SAMPLER_CREATE_INFO,
             .magFilter = filter,
             .minFilter = filter,
             .mipmapMode = has_mipmaps ? VK_SAMPLER_MIPMAP_MODE_LINEAR : VK_SAMPLER_MIPMAP_MODE_NEAREST,
             .addressModeU = wraps.at(binding.wrap_u),
             .addressModeV = wraps.at(binding.wrap_v),
             .maxLod = has_mipmaps ? VK_LOD_CLAMP_NONE : 0});
    return known.get();
}

void Renderer::upload_data(Call& call, const mote_commands& commands) const {
    if (commands.data_size > call.data.size) {
        call.words.reset();
        call.data = gpu_.make_buffer(commands.data_size * 2, VK_BUFFER_USAGE_UNIFORM_BUFFER_BIT |
                                                                 VK_BUFFER_USAGE_UNIFORM_TEXEL_BUFFER_BIT);
        call.words = gpu_.make(vkCreateBufferView, vkDestroyBufferView,
                               {.sType = VK_STRUCTURE_TYPE_BUFFER_VIEW_CREATE_INFO,
                                .buffer = call.data.handle.get(),
                                .format = VK_FORMAT_R32_UINT,
                                .range = VK_WHOLE_SIZE});
    }
    std::memcpy(call.data.bytes, commands.data, commands.data_size);

    if (commands.draw_count <= call.max_draws)
        return check(vkResetDescriptorPool(gpu_.device, call.descriptors.get(), 0));
    call.max_draws = 2 * static_cast<uint32_t>(commands.draw_count);
    const std::array<VkDescriptorPoolSize, 3> sizes{
        {{VK_DESCRIPTOR_TYPE_UNIFORM_BUFFER, max_bindings * call.max_draws},
         {VK_DESCRIPTOR_TYPE_UNIFORM_TEXEL_BUFFER, call.max_draws},
         {VK_DESCRIPTOR_TYPE_COMBINED_IMAGE_SAMPLER, max_bindings * call.max_draws}}};
    call.descriptors = gpu_.make(vkCreateDescriptorPool, vkDestroyDescriptorPool,
                                 {.sType = VK_STRUCTURE_TYPE_DESCRIPTOR_POOL_CREATE_INFO,
                                  .maxSets = 2 * call.max_draws,
                                  .poolSizeCount = sizes.size(),
                                  .pPoolSizes = sizes.data()});
}

void Renderer::create_resources(VkCommandBuffer buffer, const mote_draw& draw, Call& call) {
    if (!resources_.contains(draw.pipeline->id))
        resources_.emplace(draw.pipeline->id, make_pipeline(draw));
    if (!resources_.contains(draw.geometry->id))
        resources_.emplace(draw.geometry->id, make_geometry(draw.geometry->mesh));
    for (const mote_binding& binding : std::span(draw.bindings, draw.binding_count))
        if (binding.kind == MOTE_BINDING_TEXTURE && !resources_.contains(binding.texture->id))
            resources_.emplace(binding.texture->id, make_texture(buffer, *binding.texture, call));
}

void Renderer::copy_attachment(VkCommandBuffer buffer, const Attachments& attachments, bool is_depth,
                               Call& call) {
    const VkImageAspectFlags aspect = is_depth ? VK_IMAGE_ASPECT_DEPTH_BIT : VK_IMAGE_ASPECT_COLOR_BIT;
    const auto [width, height] = attachments.extent;
    std::shared_ptr<Image>& copy = is_depth ? depth_copy_ : color_copy_;
    if (!copy || copy->extent.width != width || copy->extent.height != height) {
        call.garbage.push_back(copy);
        copy = std::make_shared<Image>(
            gpu_.make_image(is_depth ? depth_format_ : color_format_, attachments.extent,
                            VK_IMAGE_USAGE_SAMPLED_BIT | VK_IMAGE_USAGE_TRANSFER_DST_BIT, aspect));
    }
    VkImage source = is_depth ? attachments.depth : attachments.color;
    const Usage& as_attachment = is_depth ? as_depth_attachment : as_color_attachment;
    transition(buffer, source, aspect, as_attachment, as_copy_source);
    transition(buffer, copy->handle.get(), aspect, as_discarded, as_copy_destination);
    const VkImageCopy region{{aspect, 0, 0, 1}, {}, {aspect, 0, 0, 1}, {}, {width, height, 1}};
    vkCmdCopyImage(buffer, source, as_copy_source.layout, copy->handle.get(), as_copy_destination.layout, 1,
                   &region);
    transition(buffer, source, aspect, as_copy_source, as_attachment);
    transition(buffer, copy->handle.get(), aspect, as_copy_destination, as_texture);
}

void Renderer::bind_and_draw(VkCommandBuffer buffer, const mote_draw& draw, const Call& call) {
    const auto& pipeline = resource<Pipeline>(draw.pipeline->id);
    const std::array layouts{pipeline.set_layouts[0].get(), pipeline.set_layouts[1].get()};
    const VkDescriptorSetAllocateInfo allocation{VK_STRUCTURE_TYPE_DESCRIPTOR_SET_ALLOCATE_INFO, nullptr,
                                                 call.descriptors.get(), 2, layouts.data()};
    std::array<VkDescriptorSet, 2> sets{};
    check(vkAllocateDescriptorSets(gpu_.device, &allocation, sets.data()));
    for (const mote_binding& binding : std::span(draw.bindings, draw.binding_count)) {
        const Image* const image = binding.kind == MOTE_BINDING_TEXTURE
                                       ? &resource<Image>(binding.texture->id)
                                   : binding.kind == MOTE_BINDING_SCENE_DEPTH ? depth_copy_.get()
                                   : binding.kind == MOTE_BINDING_SCENE_COLOR ? color_copy_.get()
                                                                              : nullptr;
        const VkDescriptorImageInfo texture =
            image != nullptr ? VkDescriptorImageInfo{sampler(binding), image->view.get(), as_texture.layout}
                             : VkDescriptorImageInfo{};
        const VkDescriptorBufferInfo block{call.data.handle.get(), binding.offset, binding.size};
        VkBufferView words = call.words.get();
        const VkWriteDescriptorSet write{VK_STRUCTURE_TYPE_WRITE_DESCRIPTOR_SET,
                                         nullptr,
                                         sets[descriptor_set(binding)],
                                         binding.slot,
                                         0,
                                         1,
                                         descriptor_type(binding),
                                         &texture,
                                         &block,
                                         &words};
        vkUpdateDescriptorSets(gpu_.device, 1, &write, 0, nullptr);
    }
    vkCmdBindPipeline(buffer, VK_PIPELINE_BIND_POINT_GRAPHICS, pipeline.pipeline.get());
    vkCmdBindDescriptorSets(buffer, VK_PIPELINE_BIND_POINT_GRAPHICS, pipeline.layout.get(), 0, 2, sets.data(),
                            0, nullptr);

    const auto& geometry = resource<Geometry>(draw.geometry->id);
    std::array<VkBuffer, 4> arrays{};
    arrays.fill(geometry.buffer.handle.get());
    vkCmdBindIndexBuffer(buffer, arrays[0], 0, VK_INDEX_TYPE_UINT32);
    if (draw.geometry->mesh.positions != nullptr)
        vkCmdBindVertexBuffers(buffer, 0, 4, arrays.data(), geometry.arrays.data());
    vkCmdDrawIndexed(buffer, draw.index_count, draw.instance_count, draw.first_index, 0, 0);
}

void Renderer::draw(VkCommandBuffer buffer, const mote_commands& commands, const Attachments& attachments) {
    Call& call = calls_[next_call_++ % calls_.size()];
    call.garbage.clear();
    for (const uint64_t id : std::span(commands.released_ids, commands.released_id_count))
        if (auto node = resources_.extract(id))
            call.garbage.push_back(std::move(node.mapped()));
    const std::span draws(commands.draws, commands.draw_count);
    if (draws.empty())
        return;
    upload_data(call, commands);
    for (const mote_draw& draw : draws)
        create_resources(buffer, draw, call);

    for (const mote_draw& draw : draws) {
        const bool is_first = &draw == draws.data();
        if (is_first || draw.copies_depth != 0 || draw.copies_color != 0) {
            if (!is_first)
                vkCmdEndRendering(buffer);
            order_attachments(buffer, attachments);
            if (draw.copies_depth != 0)
                copy_attachment(buffer, attachments, true, call);
            if (draw.copies_color != 0)
                copy_attachment(buffer, attachments, false, call);
            begin_rendering(buffer, attachments.color_view, attachments.depth_view, attachments.extent);
        }
        bind_and_draw(buffer, draw, call);
    }
    vkCmdEndRendering(buffer);
}

} // namespace mote_vulkan
