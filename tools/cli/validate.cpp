#include "assets/cache.hpp"
#include "cli/commands.hpp"
#include "format/text.hpp"
#include "system/console.hpp"
#include "validate/formats.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cstdlib>

namespace mote::cli {
namespace {

Code allowed_code(const std::string& name) {
    const std::vector<std::string> names = choices(Warning{});
    if (const auto found = std::find(names.begin(), names.end(), name); found != names.end())
        return code_of(static_cast<Warning>(found - names.begin()));
    const bool is_error =
        std::ranges::any_of(all_codes(), [&](const CodeInfo& code) { return code.name == name; });
    throw UsageError(fmt::format("--allow {}: {}", in_quotes(name),
                                 is_error ? "that is an error, and only a warning can be allowed"
                                          : "there is no such warning. " + suggest(name, names)));
}

// By the convention of no-color.org, an empty NO_COLOR does not count, and an option overrides it.
bool wants_color(const std::string& when) {
    const auto variable = [](const char* name) {
        const char* const value = std::getenv(name);
        return std::string_view(value != nullptr ? value : "");
    };
    return when == "always" || (when == "auto" && system::is_terminal(stdout) &&
                                variable("NO_COLOR").empty() && variable("TERM") != "dumb");
}

} // namespace

int validate(const Arguments& arguments) {
    const ValidateOptions& options = arguments.validation;
    validation::Checks checks{{}, options.max_particles, options.max_bytes, options.simulated_seconds};
    for (const std::string& name : options.allowed)
        checks.allowed.push_back(allowed_code(name));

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

} // namespace mote::cli
