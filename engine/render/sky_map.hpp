#pragma once

#include "compiler/loading/loaded_scene.hpp"
#include "gl/objects.hpp"

namespace mote {

// The sky as a cube map with mipmaps; without a sky, the background's colour all round. Cube maps are
// left-handed, so it is looked up with Z negated.
class SkyMap {
public:
    // Draws it again only if the sky has changed, and then changes the bound framebuffer.
    void update(const LoadedScene& loaded_scene);
    void bind(GLuint unit) const;
    int side() const { return side_; } // Texels.

private:
    void allocate(int side, GLenum type, const std::array<const void*, 6>& faces);
    void draw_faces(const gl::ShaderProgram& program, int side);
    void unwrap(const Image& panorama);
    void paint(const Sky& sky);

    gl::Handle<gl::Kind::texture> texture_;
    int side_ = 0;

    // What it was made from.
    std::vector<std::shared_ptr<const Image>> images_;
    std::vector<double> settings_;
};

} // namespace mote
