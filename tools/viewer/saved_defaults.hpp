#pragma once

#include <map>
#include <string>
#include <vector>

namespace mote::viewer {

using ParameterValues = std::map<std::string, std::vector<double>>;

// Returns an effect file's bytes with `values` as its parameter defaults. Only the numbers and colours that
// differ are replaced, so the encoding, line endings, comments and layout are preserved. The file must
// compile.
std::string with_defaults(std::string bytes, const ParameterValues& values);

} // namespace mote::viewer
