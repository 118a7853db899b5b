#include "import/document.hpp"

#include "format/text.hpp"
#include "import/decimal_comma.hpp"

#include <algorithm>

namespace mote::importing {
namespace {

// Counts the members named by `keys`, ignoring case. `keys` must be in lower case.
size_t count_keys(const Json& object, std::initializer_list<std::string_view> keys) {
    return std::ranges::count_if(object.children, [&](const Json& member) {
        return std::ranges::find(keys, lower_case(member.key)) != keys.end();
    });
}

SourceFormat detect_format(const Json& root) {
    // Egret's particle files are a different format, but also have an emitterType and may have a
    // blendFuncSource.
    if (count_keys(root, {"lifespan", "emitangle"}) == 2)
        return SourceFormat::unknown;
    if (count_keys(root, {"particlelifespan", "emittertype", "startparticlesize", "blendfuncsource"}) > 0)
        return SourceFormat::cocos;
    const size_t emitter_keys = count_keys(root, {"lifetime", "frequency", "emitterlifetime", "maxparticles",
                                                  "particlesperwave", "addatback", "pos"});
    if (root.find("behaviors") != nullptr && emitter_keys > 0)
        return SourceFormat::pixi_behaviors;
    const size_t particle_keys =
        count_keys(root, {"alpha", "scale", "color", "speed", "startrotation", "spawntype", "acceleration"});
    const Json* const lifetime = root.find("lifetime");
    if (lifetime != nullptr && lifetime->find("min") != nullptr ? emitter_keys + particle_keys >= 2
                                                                : emitter_keys >= 2 && particle_keys > 0)
        return SourceFormat::pixi_legacy;
    return root.find("emitters") != nullptr ? SourceFormat::mote : SourceFormat::unknown;
}

} // namespace

std::optional<Document> read_document(const std::string& path, std::string_view bytes,
                                      ParseContext& context) {
    const bool is_binary = bytes.starts_with("bplist0");
    context.source = std::make_shared<const Source>(path, is_binary ? "" : bytes);
    const std::string_view text = trimmed(context.source->text());
    std::optional<Document> document;
    if (is_binary) {
        document = read_binary_plist(bytes, context);
    } else if (text.starts_with('<')) {
        document = read_xml(context);
    } else if (text.empty()) {
        context.diagnostics.report(Code::syntax, {context.source, 0, ""}, "the file is empty",
                                   "Export or copy it again.");
    } else if (text.starts_with("```")) {
        context.diagnostics.report(Code::syntax, {context.source, context.source->text().find('`'), ""},
                                   "the file starts with a Markdown code fence",
                                   "Remove the lines with ```.");
    } else if (!text.starts_with('{') && !text.starts_with('/')) {
        document.emplace();
    } else if (std::optional<Json> json =
                   parse_json_with_decimal_commas(context.source, context.diagnostics)) {
        document = {std::move(*json)};
    }

    if (document && document->format == SourceFormat::unknown)
        document->format = detect_format(document->root);
    context.ignores_case =
        document && (document->format == SourceFormat::cocos || document->format == SourceFormat::starling);
    context.uses_decimal_commas = document && has_decimal_comma(document->root);
    return document;
}

} // namespace mote::importing
