#include "gpu/texture_pass.hpp"

#include <fmt/core.h>

#include <bit>
#include <cassert>

namespace mote::gpu {

Grid Grid::holding(const gl::Device& device, size_t count) {
    const size_t width_bits = (static_cast<size_t>(std::bit_width(std::max<size_t>(count, 2) - 1)) + 1) / 2,
                 width = size_t{1} << width_bits;
    if (const auto side = static_cast<size_t>(device.capabilities().max_texture_size); width > side)
        throw Unsupported(fmt::format("{} particles need a texture of more than the {} texels a side that "
                                      "this OpenGL allows. Use the back end cpu",
                                      count, side));
    return {static_cast<int32_t>(width_bits),
            static_cast<int32_t>(std::max<size_t>((count + width - 1) / width, 1) * width)};
}

AttributeTextures::AttributeTextures(gl::Device& device, const Grid& grid, size_t layers, gl::Format format)
    : device_(&device), texture_(device, {format, grid.width(), grid.rows(),
                                          gl::TextureDescription::Kind::array, static_cast<int>(layers)}) {}

const gl::Framebuffer& AttributeTextures::framebuffer(size_t first_layer, size_t layers) {
    auto target = targets_.find({first_layer, layers});
    if (target == targets_.end()) {
        std::vector<gl::RenderTarget::Attachment> attachments;
        for (size_t i = 0; i < layers; ++i)
            attachments.push_back({&texture_, static_cast<int>(first_layer + i)});
        target = targets_.try_emplace({first_layer, layers}, *device_, attachments).first;
    }
    return target->second.framebuffer();
}

size_t AttributeTextures::words_per_layer() const {
    const gl::TextureDescription& description = texture_.description();
    assert(description.format == gl::Format::rgba32f || description.format == gl::Format::rgba32ui);
    return size_t{4} * static_cast<size_t>(description.width) * static_cast<size_t>(description.height);
}

std::vector<uint32_t> AttributeTextures::read() const {
    std::vector<uint32_t> channels(words_per_layer() * static_cast<size_t>(texture_.description().layers));
    texture_.read(channels.data());
    return channels;
}

void AttributeTextures::write(std::span<const uint32_t> channels) {
    const int layers = texture_.description().layers;
    assert(channels.size() == words_per_layer() * static_cast<size_t>(layers));
    for (int layer = 0; layer < layers; ++layer)
        texture_.write(layer, &channels[words_per_layer() * static_cast<size_t>(layer)]);
}

TexturePass::TexturePass(gl::Device& device, const PassSources& sources, const ir::Kernel* kernel)
    : device_(&device), layers_(sources.layers) {
    for (const std::string& part : sources.parts)
        parts_.push_back(device.program({shader_source("fullscreen.vert"), part}));
    if (kernel != nullptr)
        hoisted_.emplace(*kernel);
}

void TexturePass::run(const Target& target, std::span<const double> uniforms) {
    const Grid& grid = target.grid;
    const int first = grid.head + static_cast<int>(target.begin),
              last = grid.head + static_cast<int>(target.end);
    assert(last - first <= grid.slots);
    if (first >= last)
        return;
    if (hoisted_)
        hoisted_->bind(*device_, uniforms);
    const struct {
        Grid grid;
        uint32_t begin, end;
    } arguments{grid, target.begin, target.end};
    device_->set_uniforms(slots::pass, arguments);

    for (size_t part = 0; part < parts_.size(); ++part) {
        const size_t first_layer = part * max_layers_per_draw;
        gl::Framebuffer framebuffer = target.textures.framebuffer(
            target.first_layer + first_layer, std::min(layers_ - first_layer, max_layers_per_draw));
        // The second range is the part that wraps around the end of a ring.
        for (const auto& [begin, end] :
             {std::pair(first, std::min(last, grid.slots)),
              std::pair(std::max(first, grid.slots) - grid.slots, last - grid.slots)}) {
            if (begin >= end)
                continue;
            const int first_row = begin >> grid.width_bits, last_row = (end - 1) >> grid.width_bits;
            framebuffer.viewport = {0, first_row, grid.width(), last_row + 1 - first_row};
            device_->begin_pass(framebuffer);
            device_->draw_fullscreen({*parts_[part]});
        }
    }
}

} // namespace mote::gpu
