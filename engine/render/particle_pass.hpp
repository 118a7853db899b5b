#pragma once

#include "render/cell_textures.hpp"
#include "render/particle_shaders.hpp"
#include "render/record_feed.hpp"
#include "runtime/draw_order.hpp"

namespace mote {

// Draws particles into the frame's canvas: one upload and one draw for each renderer in each pass.
class ParticlePass {
public:
    // What writes depth goes first, so that it hides only what is behind it.
    void draw_solid(Player& player, Frame& frame);
    void draw_blended(Player& player, Frame& frame);

private:
    void draw_all(Player& player, Frame& frame, std::span<const DrawIndex> draws, Pass pass);
    void draw(Player& player, Frame& frame, DrawIndex index, Pass pass);
    const gl::ShaderProgram& program_for(const Appearance& appearance, Pass pass);
    void bind_surroundings(const gl::ShaderProgram& program, const Style& style, Frame& frame);

    std::map<ParticleShader, gl::ShaderProgram> programs_;
    CellTextures textures_;
    RecordFeed feed_;

    // Of the pass under way.
    bool is_multisampled_ = false;
    const gl::Texture* scene_depth_ = nullptr;
};

} // namespace mote
