#include "gl/dialect.hpp"

#include <algorithm>
#include <cassert>

namespace mote::gl {
namespace {

constexpr std::string_view binding_qualifier = "binding = ", glsl_330 = "#version 330 core\n";
constexpr std::string_view glsl_es_300 = "#version 300 es\n"
                                         "precision highp float;\n"
                                         "precision highp int;\n"
                                         "precision highp sampler2D;\n"
                                         "precision highp sampler2DArray;\n"
                                         "precision highp samplerCube;\n"
                                         "precision highp usampler2D;\n";

} // namespace

std::vector<ShaderBinding> find_bindings(std::string_view source) {
    using Kind = ShaderBinding::Kind;
    std::vector<ShaderBinding> bindings;
    for (size_t at = source.find(binding_qualifier); at != std::string_view::npos;
         at = source.find(binding_qualifier, at)) {
        at += binding_qualifier.size();
        const size_t end = source.find_first_of("{;", at);
        assert(end != std::string_view::npos);
        // For example "3) readonly buffer Keys" or "6) uniform sampler2D scene_depth".
        std::string declaration(source.substr(at, end - at));
        declaration.erase(declaration.find_last_not_of(' ') + 1);
        const auto has = [&](const char* word) { return declaration.find(word) != std::string::npos; };
        bindings.push_back({has(" buffer ")      ? Kind::storage_block
                            : source[end] == '{' ? Kind::uniform_block
                                                 : Kind::texture,
                            static_cast<uint32_t>(std::stoul(declaration)),
                            declaration.substr(declaration.rfind(' ') + 1), has(" readonly ")});
    }
    return bindings;
}

std::string to_dialect(std::string_view source, Api api) {
    // WebGL and some drivers reject other characters, even in comments.
    assert(std::ranges::all_of(source, [](char c) { return static_cast<unsigned char>(c) < 0x80; }));
    if (!source.starts_with(glsl_330)) {
        assert(api == Api::gl);
        return std::string(source);
    }

    // Neither dialect has `binding`, so Program assigns the slots after linking.
    std::string text(api == Api::gles ? glsl_es_300 : glsl_330);
    std::string_view rest = source.substr(glsl_330.size());
    for (size_t at = rest.find(binding_qualifier); at != std::string_view::npos;
         at = rest.find(binding_qualifier)) {
        const bool is_only_qualifier = rest[at - 1] == '(';
        text += rest.substr(0, is_only_qualifier ? rest.rfind("layout", at) : rest.rfind(',', at));
        rest.remove_prefix(rest.find(')', at) + (is_only_qualifier ? 2 : 0));
    }
    return text.append(rest);
}

} // namespace mote::gl
