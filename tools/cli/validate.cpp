#include "assets/cache.hpp"
#include "cli/commands.hpp"
#include "effect/effect.hpp"
#include "format/files.hpp"
#include "format/schema.hpp"
#include "format/text.hpp"
#include "system/console.hpp"
#include "validate/formats.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cstdlib>

namespace mote::cli {
namespace {

Code parse_warning_code(const std::string& name) {
    const std::vector<std::string> names = choices(Warning{});
    if (const auto found = std::find(names.begin(), names.end(), name); found != names.end())
        return code_of(static_cast<Warning>(found - names.begin()));
    const bool is_error =
        std::ranges::any_of(all_codes(), [&](const CodeInfo& code) { return code.name == name; });
    throw UsageError(fmt::format("--allow {}: {}", in_quotes(name),
                                 is_error ? "this code is an error, and only warnings can be suppressed"
                                          : "there is no such warning. " + suggest(name, names)));
}

// Follows no-color.org: an empty NO_COLOR is ignored, and the command-line option overrides the variable.
bool wants_color(const std::string& when) {
    const auto environment = [](const char* name) {
        const char* const value = std::getenv(name);
        return std::string_view(value != nullptr ? value : "");
    };
    return when == "always" || (when == "auto" && system::is_terminal(stdout) &&
                                environment("NO_COLOR").empty() && environment("TERM") != "dumb");
}

} // namespace

int validate(const Arguments& arguments) {
    const ValidateOptions& options = arguments.validation;
    validation::Checks checks{{},
                              options.max_particles,
                              options.max_bytes,
                              options.max_lights,
                              options.max_pixel_instructions,
                              options.simulated_seconds};
    for (const std::string& name : options.allowed)
        checks.allowed.push_back(parse_warning_code(name));

    validation::Report report =
        check_all(arguments.paths, checks, arguments.play.threads, std::make_shared<AssetCache>());
    if (report.files.empty())
        throw UsageError(
            "there is no effect file in " + join(arguments.paths) +
            (report.skipped > 0 ? ", only " + format_count(report.skipped, "other JSON file") : ""));
    report.strict = arguments.strict;

    const std::string& format = arguments.format;
    fmt::print("{}", format == "json"     ? as_json(report)
                     : format == "github" ? as_github(report)
                     : format == "sarif"  ? as_sarif(report, options.tool_version)
                     : format == "junit"  ? as_junit(report)
                                          : as_text(report, wants_color(options.color)));
    return report.failed_files() > 0 ? invalid_effect : success;
}

int schema(const Arguments& arguments) {
    const std::string text = json_schema(table_of<EffectDefinition>());
    if (arguments.output.empty())
        fmt::print("{}", text);
    else
        write_file(arguments.output, text);
    return success;
}

} // namespace mote::cli
