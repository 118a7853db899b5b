#include "render/framebuffer_copies.hpp"

#include <algorithm>

namespace mote {

gl::RenderTexture& FramebufferCopies::resize(std::optional<gl::RenderTexture>& copy,
                                             const FrameTarget& target, gl::Format format) {
    const auto& [x, y, width, height] = target.framebuffer.viewport;
    const gl::TextureDescription wanted{format, std::max(x + width, 1), std::max(y + height, 1)};
    return copy && copy->texture.description() == wanted ? *copy : copy.emplace(device_, wanted);
}

const gl::Texture& FramebufferCopies::copy_color(const FrameTarget& target) {
    const gl::RenderTexture& copy = resize(color_, target, target.color_format);
    device_.copy(target.framebuffer, copy.target.framebuffer(), gl::Device::Aspect::color);
    return copy.texture;
}

const gl::Texture& FramebufferCopies::copy_depth(const FrameTarget& target) {
    const gl::RenderTexture& copy = resize(depth_, target, target.depth_format.value_or(gl::Format::depth24));
    if (target.depth_format) {
        device_.copy(target.framebuffer, copy.target.framebuffer(), gl::Device::Aspect::depth);
    } else {
        device_.begin_pass(copy.target.framebuffer());
        device_.clear_depth(target.depth.is_reversed ? 0 : 1);
        device_.begin_pass(target.framebuffer);
    }
    return copy.texture;
}

} // namespace mote
