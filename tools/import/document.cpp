#include "import/document.hpp"

#include "format/text.hpp"

#include <algorithm>

namespace mote::importing {
namespace {

// `keys` are in lower case.
size_t count_keys(const Json& object, std::initializer_list<std::string_view> keys) {
    return std::ranges::count_if(object.children, [&](const Json& member) {
        return std::ranges::find(keys, lower_case(member.key)) != keys.end();
    });
}

Dialect dialect_of(const Json& root) {
    // Egret's files, which are of another format, have an emitterType too, and may have a blendFuncSource.
    if (count_keys(root, {"lifespan", "emitangle"}) == 2)
        return Dialect::foreign;
    if (count_keys(root, {"particlelifespan", "emittertype", "startparticlesize", "blendfuncsource"}) > 0)
        return Dialect::cocos;
    const size_t emitter_keys = count_keys(root, {"lifetime", "frequency", "emitterlifetime", "maxparticles",
                                                  "particlesperwave", "addatback", "pos"});
    if (root.find("behaviors") != nullptr && emitter_keys > 0)
        return Dialect::pixi_behaviors;
    const size_t particle_keys =
        count_keys(root, {"alpha", "scale", "color", "speed", "startrotation", "spawntype", "acceleration"});
    const Json* const lifetime = root.find("lifetime");
    if (lifetime != nullptr && lifetime->find("min") != nullptr ? emitter_keys + particle_keys >= 2
                                                                : emitter_keys >= 2 && particle_keys > 0)
        return Dialect::pixi_legacy;
    return root.find("emitters") != nullptr ? Dialect::mote : Dialect::foreign;
}

} // namespace

std::optional<Document> read_document(const std::string& path, std::string_view bytes, Reading& reading) {
    const bool is_binary = bytes.starts_with("bplist0");
    reading.source = std::make_shared<const Source>(path, is_binary ? "" : bytes);
    const std::string_view text = trimmed(reading.source->text());
    std::optional<Document> document;
    if (is_binary) {
        document = read_binary_plist(bytes, reading);
    } else if (text.starts_with('<')) {
        document = read_xml(reading);
    } else if (text.empty()) {
        reading.diagnostics.report(Code::syntax, {reading.source, 0, ""}, "the file is empty",
                                   "Export or copy it again.");
    } else if (!text.starts_with('{') && !text.starts_with('/')) {
        document.emplace();
    } else if (std::optional<Json> json = parse_json(reading.source, reading.diagnostics)) {
        document = {std::move(*json)};
    }

    if (document && document->dialect == Dialect::foreign)
        document->dialect = dialect_of(document->root);
    reading.ignores_case =
        document && (document->dialect == Dialect::cocos || document->dialect == Dialect::starling);
    return document;
}

} // namespace mote::importing
