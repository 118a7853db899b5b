#pragma once

#include "render/environment.hpp"
#include "render/frame.hpp"
#include "render/particle_geometry.hpp"
#include "render/particle_shaders.hpp"

namespace mote {

// Draws the particles of a draw list into a frame.
class ParticlePass {
public:
    explicit ParticlePass(gl::Device& device) : device_(device), geometry_(device) {}

    // Draws the passes in turn. Their particles from the CPU take one upload, unless an emitter on the GPU
    // comes between. Draw the solid pass first, so that it hides only what is behind it. The frame must have
    // begun. `environment_of` returns what lights an item. Without it, the caller must have bound one
    // environment for all.
    void draw(const DrawList& list, std::initializer_list<Pass> passes, const Frame& frame,
              const std::function<const Environment&(const DrawItem&)>& environment_of = {});

private:
    void draw_call(const DrawList& list, std::span<const DrawItem> items, Pass pass, const Frame& frame);
    const gl::Program& program_for(const Draw& draw, const gpu::VertexSource& source,
                                   const ShaderVariant& variant);
    void bind_lighting(std::span<const DrawItem> items, const Environment& environment);
    void bind_textures(const DrawState& state, const Frame& frame);

    using Variants = std::map<std::pair<Backend, ShaderVariant>, std::shared_ptr<const gl::Program>>;

    gl::Device& device_;
    ParticleGeometry geometry_;
    std::map<std::weak_ptr<const DrawState>, Variants, std::owner_less<>> programs_;
    std::vector<float> constants_;
    std::vector<glm::vec4> instance_lights_;  // For each item of the current call, unless all have the same.
    const gl::Texture* depth_copy_ = nullptr; // Null until the current pass needs it.
    const gl::Texture* color_copy_ = nullptr;
    const DrawState* previous_state_ = nullptr; // Of the last draw call in this pass.
};

} // namespace mote
