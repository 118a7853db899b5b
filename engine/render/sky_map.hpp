#pragma once

#include "compiler/loading/loaded_scene.hpp"
#include "gl/device.hpp"

namespace mote {

// The sky as a cube map with mipmaps. Without a sky, it holds the background colour. Cube maps are
// left-handed, so shaders sample it with Z negated.
class SkyMap {
public:
    explicit SkyMap(gl::Device& device) : device_(device) {}

    // Rebuilds the map if the sky has changed, which may begin another pass.
    void update(const LoadedScene& loaded_scene);
    const gl::Texture& texture() const { return texture_.value(); }

private:
    gl::Texture& allocate(int size);
    void draw_faces(const char* shader, int size);
    void draw_panorama(const Image& panorama);
    void draw_procedural(const Sky& sky);

    gl::Device& device_;
    std::optional<gl::Texture> texture_;

    // The inputs from which the map was built.
    std::vector<std::shared_ptr<const Image>> images_;
    std::vector<double> settings_;
};

} // namespace mote
