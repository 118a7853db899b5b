#include "cli/effect_files.hpp"

#include "effect/effect.hpp"
#include "exec/thread_pool.hpp"
#include "format/files.hpp"
#include "format/limits.hpp"
#include "format/text.hpp"

#include <algorithm>
#include <fstream>

namespace mote::cli {
namespace {

namespace fs = std::filesystem;

bool is_effect_key(const Json& member) {
    return closest_word(member.key, {"emitters", "effects", "steps_per_second", "prewarm"}) ||
           (member.key == "scene" && member.kind == Json::Kind::object) ||
           (member.key == "$schema" && member.text.ends_with("mote.schema.json"));
}

// Detects an emitter written without its enclosing effect, such as {"rate": 50}. Every key must resemble a
// Mote key, and at least one must be specific to emitters.
bool is_bare_emitter(const Json& object) {
    static const std::vector<std::string> effect_keys = table_of<EffectDefinition>().keys(),
                                          emitter_keys = table_of<Emitter>().keys();
    const auto is_known_key = [](const Json& member) {
        return closest_word(member.key, emitter_keys) || closest_word(member.key, effect_keys);
    };
    return std::ranges::any_of(std::array{"rate", "bursts", "lifetime", "forces", "colliders"},
                               [&](const char* key) { return object.find(key) != nullptr; }) &&
           std::ranges::all_of(object.children, is_known_key);
}

bool looks_like_effect(const Json& json) {
    if (json.kind == Json::Kind::array)
        return !json.children.empty() &&
               (json.children[0].find("emitters") != nullptr || is_bare_emitter(json.children[0]));
    return std::ranges::any_of(json.children, is_effect_key) || is_bare_emitter(json);
}

// Classifies a file that is too large to parse, such as a level or a data set, by searching its text.
bool mentions_emitters(const std::string& path) {
    std::ifstream stream(native_path(path), std::ios::binary);
    std::string start(limits::effect_file_bytes, '\0');
    start.resize(
        static_cast<size_t>(stream.read(start.data(), static_cast<std::streamsize>(start.size())).gcount()));
    const std::string text = decode_text(start);
    const bool has_no_key = text.find("\":") == std::string::npos;
    return text.find("\"emitters\"") != std::string::npos || text.find("\"effects\"") != std::string::npos ||
           (has_no_key && text.find('[') == std::string::npos);
}

bool may_be_effect(const std::string& path) {
    const FileContent content = read_file(path, limits::effect_file_bytes);
    if (!content)
        return content.error != FileContent::Error::too_large || mentions_emitters(path);
    Diagnostics diagnostics;
    if (const auto json = parse_json(std::make_shared<const Source>(path, content.bytes), diagnostics))
        return looks_like_effect(*json);
    const bool has_too_many_values = diagnostics.sorted().front().code == Code::limit_exceeded &&
                                     content.bytes.size() > 2 * limits::json_values;
    return !has_too_many_values || mentions_emitters(path);
}

} // namespace

EffectFiles find_effects(const std::string& folder, bool recursive, int threads) {
    std::vector<std::string> candidates;
    for (auto entry = fs::recursive_directory_iterator(native_path(folder)); entry != end(entry); ++entry) {
        const fs::path& path = entry->path();
        const bool is_hidden = path_text(path.filename()).starts_with('.');
        if (is_hidden || !recursive)
            entry.disable_recursion_pending();
        const std::string extension = lower_case(path_text(path.extension()));
        if (std::error_code ignored;
            !is_hidden && (extension == ".json" || extension == ".jsonc") && !entry->is_directory(ignored))
            candidates.push_back(path_text(path));
    }
    std::sort(candidates.begin(), candidates.end());

    std::vector<char> is_effect(candidates.size());
    cpu::ThreadPool(threads).parallel_for(candidates.size(), 1, [&](size_t begin, size_t end) {
        for (size_t i = begin; i < end; ++i)
            is_effect[i] = may_be_effect(candidates[i]) ? 1 : 0;
    });
    EffectFiles found;
    for (size_t i = 0; i < candidates.size(); ++i)
        (is_effect[i] != 0 ? found.paths : found.skipped).push_back(std::move(candidates[i]));
    return found;
}

} // namespace mote::cli
