#pragma once

#include "assets/image.hpp"

#include <memory>

namespace mote {

// Returns the names of the built-in textures, each with its `builtin:` prefix.
std::vector<std::string> builtin_texture_names();
// Returns a built-in texture, or null for an unknown name. It is generated at first use. Thread-safe.
std::shared_ptr<const Image> builtin_texture(std::string_view name);

} // namespace mote
