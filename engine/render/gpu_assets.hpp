#pragma once

#include "assets/mesh.hpp"
#include "draw/texture_layers.hpp"
#include "gl/device.hpp"

#include <map>

namespace mote {

// The GPU's copies of images and meshes. Each is uploaded on first use, and lasts as long as its original.
class GpuAssets {
public:
    explicit GpuAssets(gl::Device& device) : device_(device) {}

    const gl::Texture& texture(const TextureLayers& layers);
    // Returns the triangles in the index range of `part`.
    // The vertex inputs 0 to 3 are the position, the normal, the texture coordinates and the colour.
    const gl::Geometry& mesh(const std::shared_ptr<const Mesh>& mesh, const MeshPart& part);

    // Deletes the copies whose originals have been destroyed.
    void release_unused();

private:
    template <class Original, class Copy>
    using Copies = std::map<std::weak_ptr<const Original>, Copy, std::owner_less<>>;

    gl::Device& device_;
    Copies<Image, std::map<TextureLayers::Key, gl::Texture>> textures_;
    Copies<Mesh, std::map<std::array<uint32_t, 2>, gl::Geometry>> meshes_; // By first index and count.
};

} // namespace mote
