#pragma once

#include "assets/mesh.hpp"
#include "gl/device.hpp"
#include "modules/renderers/draw_state.hpp"

#include <map>

namespace mote {

// Uploads an image as a 2D texture with mipmaps.
gl::Texture upload_image(gl::Device& device, const Image& image);

// The GPU's copies of images and meshes. Each is uploaded on first use, and lasts as long as its original.
class GpuAssets {
public:
    explicit GpuAssets(gl::Device& device) : device_(device) {}

    // An image as an array texture, with a layer for each cell of a grid. Each layer has its own mipmaps and
    // edges, so no filter reaches from one cell into the next.
    struct Cells {
        gl::Texture layers;
        bool has_transparent_border; // Whether every cell fades out well within its edges.
    };
    const Cells& cells(const DrawTexture& texture);
    const gl::Texture& texture(const std::shared_ptr<const Image>& image);
    // Returns the triangles in the index range of `part`.
    // The vertex inputs 0 to 3 are the position, the normal, the texture coordinates and the colour.
    const gl::Geometry& mesh(const std::shared_ptr<const Mesh>& mesh, const MeshPart& part);

    // Deletes the copies whose originals have been destroyed.
    void release_unused();

private:
    template <class Original, class Copy>
    using Copies = std::map<std::weak_ptr<const Original>, Copy, std::owner_less<>>;

    gl::Device& device_;
    Copies<Image, std::map<std::array<int, 2>, Cells>> cells_;
    Copies<Image, gl::Texture> textures_;
    Copies<Mesh, std::map<std::array<uint32_t, 2>, gl::Geometry>> meshes_; // By first index and count.
};

} // namespace mote
