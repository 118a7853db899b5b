#pragma once

#include "assets/image.hpp"

#include <memory>

namespace mote {

// Returns the names of the built-in textures, each with its `builtin:` prefix.
std::vector<std::string> builtin_texture_names();
// Returns a built-in texture, or null for an unknown name. Its texels are generated at first use.
std::shared_ptr<const Image> builtin_texture(std::string_view name);

} // namespace mote
