#pragma once

#include "effect/scene.hpp"
#include "render/frame.hpp"

namespace mote {

// The passes that cover the whole picture. Their shaders are compiled on first use.
class PostProcess {
public:
    explicit PostProcess(gl::Device& device) : device_(device) {}

    // Applies exposure, bloom and tone mapping to a linear image, and writes it to `output` as sRGB.
    void apply(const gl::Texture& image, const Scene& scene, const ViewOptions& options,
               const gl::Framebuffer& output);
    // Converts the frame's target in place, from linear colour to sRGB or back. A scene whose `blend_space`
    // is `srgb` blends its particles between two such calls.
    void convert(Frame& frame, bool to_srgb);

private:
    const gl::Texture& bloom(const gl::Texture& image, const Scene& scene);
    const gl::Program& program(const char* file);

    gl::Device& device_;
    std::map<std::string_view, std::shared_ptr<const gl::Program>> programs_;
    std::vector<gl::RenderTexture> bloom_levels_; // Each is half as large as the one before.
};

} // namespace mote
