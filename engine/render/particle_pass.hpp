#pragma once

#include "render/frame.hpp"
#include "render/particle_geometry.hpp"
#include "render/particle_shaders.hpp"

namespace mote {

// Draws the particles of a draw list into a frame.
class ParticlePass {
public:
    explicit ParticlePass(gl::Device& device) : device_(device), geometry_(device) {}

    // Draw the solid pass first, so that it hides only what is behind it. The frame must have begun.
    // `bind_lighting` is called before each lit draw call, with its first item.
    void draw(const DrawList& list, Pass pass, const Frame& frame,
              const std::function<void(const DrawItem&)>& bind_lighting = {});

private:
    void draw_call(std::span<const DrawItem> items, Pass pass, const Frame& frame);
    const gl::Program& program_for(const Draw& draw, const gpu::VertexSource& source,
                                   const ShaderVariant& variant);
    void bind_textures(const DrawState& state, const Frame& frame);

    using Variants = std::map<std::pair<Backend, ShaderVariant>, std::shared_ptr<const gl::Program>>;

    gl::Device& device_;
    ParticleGeometry geometry_;
    std::map<std::weak_ptr<const DrawState>, Variants, std::owner_less<>> programs_;
    std::vector<float> constants_;
    const gl::Texture* depth_copy_ = nullptr; // Null until the current pass needs it.
};

} // namespace mote
