#pragma once

#include "gl/program_cache.hpp"
#include "render/cell_textures.hpp"
#include "render/particle_shaders.hpp"
#include "render/record_feed.hpp"

namespace mote {

struct Style; // modules/renderers/style.hpp

// Draws particles into the frame's surface: one upload and one draw for each call of the list.
class ParticlePass {
public:
    // The solid pass goes first, so that it hides only what is behind it. `before_call` may change the frame.
    void draw(const DrawList& list, Pass pass, Frame& frame,
              const std::function<void(const DrawItem&)>& before_call = {});

private:
    void draw_call(std::span<const DrawItem> call, Frame& frame, Pass pass);
    const gl::ShaderProgram& program_for(const Draw& draw, const gpu::DeviceRecords& records, Pass pass,
                                         Showing showing);
    void bind_surroundings(const gl::ShaderProgram& program, const Style& style, Frame& frame);

    using Variants =
        std::map<std::tuple<Backend, Pass, bool, bool, bool>, std::shared_ptr<const gl::ShaderProgram>>;
    gl::ProgramCache cache_;
    std::map<std::weak_ptr<const Appearance>, Variants, std::owner_less<>> programs_;
    CellTextures textures_;
    RecordFeed feed_;

    // Of the pass under way.
    bool is_multisampled_ = false;
    const gl::Texture* scene_depth_ = nullptr;
};

} // namespace mote
