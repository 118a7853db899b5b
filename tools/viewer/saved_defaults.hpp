#pragma once

#include <map>
#include <string>
#include <vector>

namespace mote::viewer {

using ParameterValues = std::map<std::string, std::vector<double>>;

// An effect file's bytes with these values as the defaults of its parameters. Only the numbers and colours
// that differ are replaced: the encoding, line ends, comments and layout stay. The file must be one that
// compiles.
std::string with_defaults(std::string bytes, const ParameterValues& values);

} // namespace mote::viewer
