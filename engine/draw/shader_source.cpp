#include "draw/shader_source.hpp"

#include <stdexcept>

namespace mote {

std::string shader_source(std::string_view name, const ShaderFiles& files) {
    const ShaderFiles& folder = files.contains(name) ? files : embedded_shaders();
    const auto file = folder.find(name);
    if (file == folder.end())
        throw std::logic_error("there is no shader file " + std::string(name));

    constexpr std::string_view directive = "#include \"";
    std::string source;
    std::string_view rest = file->second;
    for (size_t at = rest.find(directive); at != std::string_view::npos; at = rest.find(directive)) {
        source += rest.substr(0, at);
        rest.remove_prefix(at + directive.size());
        source += shader_source(rest.substr(0, rest.find('"')), files);
        rest.remove_prefix(rest.find('\n') + 1);
    }
    return source.append(rest);
}

} // namespace mote
