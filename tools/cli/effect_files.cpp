#include "cli/effect_files.hpp"

#include "format/files.hpp"
#include "format/json.hpp"
#include "format/limits.hpp"
#include "format/text.hpp"

#include <algorithm>

namespace mote::cli {
namespace {

namespace fs = std::filesystem;

bool may_be_effect(const std::string& path) {
    const FileContent content = read_file(path, limits::effect_file_bytes);
    Diagnostics ignored;
    const auto json = parse_json(std::make_shared<const Source>(path, content.bytes), ignored);
    return !json || std::any_of(json->children.begin(), json->children.end(), [](const Json& member) {
        return closest_word(member.key, {"emitters", "effects", "steps_per_second", "prewarm"}) ||
               (member.key == "scene" && member.kind == Json::Kind::object);
    });
}

} // namespace

EffectFiles find_effects(const std::string& folder, bool recursive) {
    EffectFiles found;
    for (auto entry = fs::recursive_directory_iterator(native_path(folder)); entry != end(entry); ++entry) {
        const fs::path& path = entry->path();
        const bool is_hidden = path_text(path.filename()).starts_with('.');
        if (is_hidden || !recursive)
            entry.disable_recursion_pending();
        std::error_code ignored;
        if (is_hidden || lower_case(path_text(path.extension())) != ".json" || entry->is_directory(ignored))
            continue;
        if (may_be_effect(path_text(path)))
            found.paths.push_back(path_text(path));
        else
            ++found.skipped;
    }
    std::sort(found.paths.begin(), found.paths.end());
    return found;
}

} // namespace mote::cli
