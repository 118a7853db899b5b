#pragma once

#include <map>
#include <string>

namespace mote::gl {

using ShaderFiles = std::map<std::string, std::string, std::less<>>;

// The files under shaders/, by their paths from there.
const ShaderFiles& embedded_shaders();

// An embedded shader with its `#include "name"` lines expanded, from `generated` or the other embedded files.
std::string shader_source(std::string_view name, const ShaderFiles& generated = {});

} // namespace mote::gl
