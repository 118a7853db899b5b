#pragma once

#include "compiler/appearance.hpp"
#include "gl/objects.hpp"
#include "render/camera.hpp"

#include <map>

namespace mote {

// Draws particles into the bound framebuffer: one upload and one draw for each renderer.
class ParticlePass {
public:
    void draw(Player& player, const Camera& camera, double aspect);

private:
    const gl::ShaderProgram& program_for(Blend blend);
    const gl::Texture& texture_for(const std::shared_ptr<const Image>& image);
    void draw_quads(const Instances& instances, size_t instance_words);

    std::map<Blend, gl::ShaderProgram> programs_;
    std::map<std::weak_ptr<const Image>, gl::Texture, std::owner_less<>> textures_;
    gl::VertexArray vertex_array_;
    gl::Buffer upload_;
};

} // namespace mote
