#pragma once

#include "assets/image.hpp"
#include "format/value.hpp"
#include "gl/objects.hpp"

#include <map>

namespace mote {

// Images as array textures, with a layer for each cell of a grid. Each layer has mipmaps and edges of its
// own, so no filter can reach from one cell into the next.
class CellTextures {
public:
    // True if every cell fades to nothing well within its edges, which then need no smoothing.
    bool bind(const std::shared_ptr<const Image>& image, const Int2& grid, GLuint unit);
    void forget_unused();

private:
    struct Cut {
        gl::Handle<gl::Kind::texture> layers;
        bool has_clear_rims;
    };
    std::map<std::weak_ptr<const Image>, std::map<std::array<int, 2>, Cut>, std::owner_less<>> textures_;
};

} // namespace mote
