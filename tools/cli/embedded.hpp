#pragma once

#include <map>
#include <string>

// Files that the build embeds in the executable, as maps from file name to contents.
namespace mote::cli {

using EmbeddedFiles = std::map<std::string, std::string, std::less<>>;

const EmbeddedFiles& embedded_effects(); // effects/
const EmbeddedFiles& embedded_starter(); // assets/starter/

} // namespace mote::cli
