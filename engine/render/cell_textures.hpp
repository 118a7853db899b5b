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
    void bind(const std::shared_ptr<const Image>& image, const Counts& grid, GLuint unit);
    void forget_unused();

private:
    using Layers = gl::Handle<gl::Kind::texture>;
    std::map<std::weak_ptr<const Image>, std::map<std::array<int, 2>, Layers>, std::owner_less<>> textures_;
};

} // namespace mote
