#pragma once

#include "compiler/appearance.hpp"
#include "render/frame.hpp"

#include <map>

namespace mote {

// Draws particles into the bound framebuffer: one upload and one draw for each renderer.
class ParticlePass {
public:
    // What writes depth goes first, so that it hides only what is behind it.
    void draw_solid(Player& player, Frame& frame) { draw(player, frame, true); }
    void draw_blended(Player& player, Frame& frame) { draw(player, frame, false); }

private:
    void draw(Player& player, Frame& frame, bool opaque);
    const gl::ShaderProgram& program_for(Blend blend);
    void draw_quads(const Instances& instances, size_t instance_words);

    std::map<Blend, gl::ShaderProgram> programs_;
    gl::VertexArray vertex_array_;
    gl::Buffer upload_;
};

} // namespace mote
