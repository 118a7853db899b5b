#include "cli/commands.hpp"
#include "cli/embedded.hpp"
#include "format/files.hpp"
#include "format/json.hpp"
#include "format/limits.hpp"
#include "format/text.hpp"

#include <fmt/core.h>

namespace mote::cli {
namespace {

namespace fs = std::filesystem;

// The embedded files that an embedded effect names, and those that they name, by their names.
void add_companions(const std::string& text, std::map<std::string, std::string>& found) {
    for (const auto& [name, content] : embedded_effects())
        if (text.find(json_string(name)) != std::string::npos && found.emplace(name, content).second)
            add_companions(content, found);
}

const std::string& gallery_effect(const std::string& name) {
    std::vector<std::string> names;
    for (const auto& [file, content] : embedded_effects()) {
        names.push_back(path_text(native_path(file).stem()));
        if (name == file || name == names.back())
            return content;
    }
    throw UsageError(fmt::format("the gallery has no effect {}. {}", in_quotes(name), suggest(name, names)));
}

} // namespace

int create(const Arguments& arguments) {
    const std::string& text =
        arguments.from.empty() ? embedded_starter().begin()->second : gallery_effect(arguments.from);
    std::map<std::string, std::string> companions;
    add_companions(text, companions);

    std::vector<std::pair<std::string, const std::string*>> files{{arguments.file, &text}};
    for (const auto& companion : companions) {
        const std::string path = resolve_path(arguments.file, companion.first);
        if (native_path(path) == native_path(arguments.file))
            throw UsageError(fmt::format("this effect uses another that is named {}; choose a different name",
                                         in_quotes(companion.first)));
        if (read_file(path, limits::effect_file_bytes).bytes != companion.second)
            files.emplace_back(path, &companion.second);
    }
    for (const auto& file : files)
        if (std::error_code ignored; exists(fs::symlink_status(native_path(file.first), ignored)))
            throw UsageError(in_quotes(file.first) +
                             " exists already, and is left as it is; choose another name or folder");

    if (const fs::path folder = native_path(arguments.file).parent_path(); !folder.empty())
        create_directories(folder);
    for (const auto& file : files) {
        write_file(file.first, *file.second);
        fmt::print("wrote {}\n", printable(file.first));
    }
    return success;
}

} // namespace mote::cli
