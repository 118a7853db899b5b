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

// Adds the embedded files that an effect's text references, recursively, to `found`.
void collect_dependencies(const std::string& text, std::map<std::string, std::string>& found) {
    for (const auto& [name, content] : embedded_effects())
        if (text.find(json_string(name)) != std::string::npos && found.emplace(name, content).second)
            collect_dependencies(content, found);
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
    std::map<std::string, std::string> dependencies;
    collect_dependencies(text, dependencies);

    std::vector<std::pair<std::string, const std::string*>> files{{arguments.file, &text}};
    for (const auto& dependency : dependencies) {
        const std::string path = resolve_path(arguments.file, dependency.first);
        if (native_path(path) == native_path(arguments.file))
            throw UsageError(fmt::format("this effect depends on a file named {}; choose a different name",
                                         in_quotes(dependency.first)));
        if (read_file(path, limits::effect_file_bytes).bytes != dependency.second)
            files.emplace_back(path, &dependency.second);
    }
    for (const auto& file : files)
        if (std::error_code ignored; exists(fs::symlink_status(native_path(file.first), ignored)))
            throw UsageError(in_quotes(file.first) +
                             " already exists and was not overwritten; choose another name or folder");

    if (const fs::path folder = native_path(arguments.file).parent_path(); !folder.empty())
        create_directories(folder);
    for (const auto& file : files) {
        write_file(file.first, *file.second);
        fmt::print("wrote {}\n", printable(file.first));
    }
    return success;
}

} // namespace mote::cli
