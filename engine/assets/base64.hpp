#pragma once

#include <optional>
#include <string>
#include <string_view>

namespace mote {

// Decodes either alphabet of RFC 4648, and skips white space and padding. Returns nothing if the text has any
// other character.
std::optional<std::string> decode_base64(std::string_view text);

} // namespace mote
