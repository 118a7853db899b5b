#include "import/conversion.hpp"

#include "format/files.hpp"
#include "format/limits.hpp"
#include "format/text.hpp"
#include "import/document.hpp"

#include <fmt/core.h>

#include <cassert>

namespace mote::importing {
namespace {

std::optional<Document> open_document(const std::string& path, ParseContext& context) {
    const FileContent content = read_file(path, limits::effect_file_bytes);
    if (content)
        return read_document(path, content.bytes, context);
    const bool is_too_large = content.error == FileContent::Error::too_large;
    context.source = std::make_shared<const Source>(path, "");
    context.diagnostics.report(
        is_too_large ? Code::limit_exceeded : Code::unreadable_file, {context.source, 0, ""},
        "the file " + content.reason,
        is_too_large ? "Export it without an embedded texture, and put the texture in the same folder."
                     : "Check the path and the file's permissions.");
    return {};
}

bool is_importable(SourceFormat format) {
    return format != SourceFormat::mote && format != SourceFormat::unknown;
}

} // namespace

bool is_source(const std::string& path) {
    ParseContext context;
    const std::optional<Document> document = open_document(path, context);
    return document && is_importable(document->format);
}

bool may_be_source(const std::string& path) {
    ParseContext context;
    if (const std::optional<Document> document = open_document(path, context))
        return is_importable(document->format);
    const std::string extension = lower_case(path_text(native_path(path).extension()));
    return extension == ".json" || extension == ".plist" || extension == ".pex" ||
           context.source->text().find("<particleEmitterConfig") != std::string::npos;
}

Conversion::Conversion(const std::string& path, TextureFinder& textures, double pixels_per_metre) {
    const std::optional<Document> document = open_document(path, context_);
    if (!document)
        return;
    const SourceFormat format = document->format;
    if (!is_importable(format)) {
        // An empty source omits the excerpt, because the file may hold arbitrary bytes.
        context_.diagnostics.report(
            Code::wrong_type, {std::make_shared<const Source>(path, ""), 0, ""},
            format == SourceFormat::mote
                ? "the file has \"emitters\", so it is already a Mote effect and there is nothing to import"
                : "the file is not an effect file of PixiJS or Particle Designer",
            "Give a particle-emitter JSON file, or a Particle Designer .plist, .pex or .json.");
        return;
    }

    textures.begin_file(path);
    const ConverterInput input{{context_, document->root},
                               textures,
                               path_text(native_path(path).filename()),
                               pixels_per_metre,
                               trimmed(context_.source->text()).starts_with('{')};
    const bool is_designer = format == SourceFormat::cocos || format == SourceFormat::starling;
    converted_ = is_designer ? convert_designer(input, format == SourceFormat::starling)
                             : convert_pixi(input, format == SourceFormat::pixi_behaviors);
    if (has_errors())
        return;
    input.root.warn_about_decimal_commas();
    input.root.warn_about_unread_fields();
    scene_ = make_scene(converted_, input);
    description_ = fmt::format("Imported from {} ({}).{}", input.name,
                               is_designer ? "Particle Designer" : "PixiJS", converted_.description_suffix);
}

std::string Conversion::text(const std::string& texture_name) const {
    assert(!has_errors());
    JsonValue render =
        JsonValue::object({{"texture", JsonValue(texture_name).unless_default("builtin:soft")}});
    for (const auto& [key, value] : converted_.render)
        render.set(key, value);
    JsonValue emitter = converted_.emitter;
    emitter.set("render", render.unless_default(JsonValue::object()));
    // The source limits its particle count on purpose, so dropped particles are not worth a warning.
    const JsonValue allowed =
        emitter.get("capacity").is_absent() ? JsonValue() : JsonValue::list({"dropped_births"});
    return JsonValue::object({{"description", description_},
                              {"allow", allowed},
                              {"emitters", JsonValue::list({emitter})},
                              {"scene", scene_}})
        .text();
}

} // namespace mote::importing
