#include "cli/commands.hpp"
#include "cli/effect_files.hpp"
#include "compiler/compiler.hpp"
#include "format/files.hpp"
#include "format/json.hpp"
#include "format/text.hpp"

#include <fmt/core.h>

namespace mote::cli {
namespace {

std::string to_json(const std::string& path, const std::vector<Diagnostic>& diagnostics) {
    std::vector<std::string> entries;
    entries.reserve(diagnostics.size());
    for (const Diagnostic& d : diagnostics)
        entries.push_back(fmt::format("\n    {{{}\"severity\": \"{}\", \"code\": \"{}\", \"message\": {}, "
                                      "\"pointer\": {}, \"line\": {}, \"column\": {}, \"help\": {}}}",
                                      d.path != path ? "\"path\": " + json_string(d.path) + ", " : "",
                                      name_of(info(d.code).severity), info(d.code).name,
                                      json_string(d.message), json_string(d.pointer), d.line, d.column,
                                      json_string(d.help)));
    return fmt::format("\n  {{\"path\": {}, \"diagnostics\": [{}]}}", json_string(path), join(entries, ","));
}

std::string counted(size_t count, const char* noun) {
    return fmt::format("{} {}{}", count, noun, count == 1 ? "" : "s");
}

EffectFiles gather(const std::vector<std::string>& arguments) {
    EffectFiles all;
    for (const std::string& argument : arguments) {
        std::error_code ignored;
        const EffectFiles found = is_directory(native_path(argument), ignored) ? find_effects(argument, true)
                                                                               : EffectFiles{{argument}};
        all.paths.insert(all.paths.end(), found.paths.begin(), found.paths.end());
        all.skipped += found.skipped;
    }
    if (all.paths.empty())
        throw WrongCall("there is no effect file in " + join(arguments));
    return all;
}

} // namespace

int validate(const Arguments& arguments) {
    const EffectFiles files = gather(arguments.paths);
    const bool as_json = arguments.format == "json";
    size_t errors = 0, warnings = 0;
    std::vector<std::string> reports;
    for (const std::string& path : files.paths) {
        const std::vector<Diagnostic> diagnostics = compile_file(path).diagnostics;
        for (const Diagnostic& diagnostic : diagnostics) {
            ++(info(diagnostic.code).severity == Severity::error ? errors : warnings);
            if (!as_json)
                fmt::print("{}", to_text(diagnostic));
        }
        if (as_json)
            reports.push_back(to_json(path, diagnostics));
    }

    if (as_json)
        fmt::print("{{\"files\": [{}\n]}}\n", join(reports, ","));
    else
        fmt::print("{} checked{}: {}, {}\n", counted(files.paths.size(), "file"),
                   files.skipped > 0 ? fmt::format(", {} skipped", counted(files.skipped, "other JSON file"))
                                     : "",
                   counted(errors, "error"), counted(warnings, "warning"));
    return errors > 0 || (arguments.strict && warnings > 0) ? faulty_effect : success;
}

} // namespace mote::cli
