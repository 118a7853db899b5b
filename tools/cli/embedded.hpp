#pragma once

#include <map>
#include <string>

// Files that the build puts into the program, by their names.
namespace mote::cli {

using EmbeddedFiles = std::map<std::string, std::string, std::less<>>;

const EmbeddedFiles& embedded_effects(); // effects/
const EmbeddedFiles& embedded_starter(); // assets/starter/

} // namespace mote::cli
