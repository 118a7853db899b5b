#pragma once

#include "assets/image.hpp"

#include <memory>

namespace mote {

// With the `builtin:` prefix.
std::vector<std::string> builtin_texture_names();
// Null for an unknown name. Each is made once, at first use.
std::shared_ptr<const Image> builtin_texture(std::string_view name);

} // namespace mote
