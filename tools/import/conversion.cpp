#include "import/conversion.hpp"

#include "format/files.hpp"
#include "format/limits.hpp"
#include "format/text.hpp"
#include "import/document.hpp"
#include "import/framing.hpp"

#include <fmt/core.h>

namespace mote::importing {
namespace {

std::optional<Document> open_document(const std::string& path, Reading& reading) {
    const FileContent content = read_file(path, limits::effect_file_bytes);
    if (content)
        return read_document(path, content.bytes, reading);
    const bool is_too_large = content.error == FileContent::Error::too_large;
    reading.source = std::make_shared<const Source>(path, "");
    reading.diagnostics.report(is_too_large ? Code::limit_exceeded : Code::unreadable_file,
                               {reading.source, 0, ""}, "the file " + content.reason,
                               is_too_large ? "Export it without its texture, and put that beside it."
                                            : "Check the path and the file's permissions.");
    return {};
}

bool is_importable(Dialect dialect) { return dialect != Dialect::mote && dialect != Dialect::foreign; }

} // namespace

bool is_source(const std::string& path) {
    Reading reading;
    const std::optional<Document> document = open_document(path, reading);
    return document && is_importable(document->dialect);
}

bool may_be_source(const std::string& path) {
    Reading reading;
    if (const std::optional<Document> document = open_document(path, reading))
        return is_importable(document->dialect);
    const std::string extension = lower_case(path_text(native_path(path).extension()));
    return extension == ".json" || extension == ".plist" || extension == ".pex" ||
           reading.source->text().find("<particleEmitterConfig") != std::string::npos;
}

Conversion::Conversion(const std::string& path, Textures& textures, double pixels_per_metre) {
    const std::optional<Document> document = open_document(path, reading_);
    if (!document)
        return;
    const Dialect dialect = document->dialect;
    if (!is_importable(dialect)) {
        // Without the line, which may be anything.
        reading_.diagnostics.report(
            Code::wrong_type, {std::make_shared<const Source>(path, ""), 0, ""},
            dialect == Dialect::mote
                ? "the file has \"emitters\", as Mote's own do, and there is nothing to import"
                : "the file is not an effect of PixiJS or Particle Designer",
            "Give a particle-emitter JSON file, or a Particle Designer .plist, .pex or .json.");
        return;
    }

    textures.start(path);
    const Job job{{reading_, document->root},
                  textures,
                  path_text(native_path(path).filename()),
                  pixels_per_metre,
                  trimmed(reading_.source->text()).starts_with('{')};
    const bool is_designer = dialect == Dialect::cocos || dialect == Dialect::starling;
    translation_ = is_designer ? translate_designer(job, dialect == Dialect::starling)
                               : translate_pixi(job, dialect == Dialect::pixi_behaviors);
    if (has_errors())
        return;
    job.root.warn_of_the_rest();
    scene_ = scene_for(translation_, job.root);
    description_ = fmt::format("Imported from {} ({}).{}", job.name,
                               is_designer ? "Particle Designer" : "PixiJS", translation_.remark);
}

std::string Conversion::text(const std::string& texture) const {
    Draft render = Draft::object({{"texture", Draft(texture).unless("builtin:soft")}});
    for (const auto& [key, value] : translation_.render)
        render.set(key, value);
    Draft emitter = translation_.emitter;
    emitter.set("render", render.unless(Draft::object()));
    // The source has capped its pool on purpose.
    const Draft allowed = emitter.get("capacity").is_nothing() ? Draft() : Draft::list({"dropped_births"});
    return Draft::object({{"description", description_},
                          {"allow", allowed},
                          {"emitters", Draft::list({emitter})},
                          {"scene", scene_}})
        .text();
}

} // namespace mote::importing
