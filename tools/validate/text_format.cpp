#include "validate/formats.hpp"

#include "format/files.hpp"
#include "format/text.hpp"

#include <fmt/core.h>

namespace mote::validation {

std::string normalized_path(const std::string& path) {
    return path_text(native_path(path).lexically_normal());
}

std::string summary_of(const Report& report) {
    return fmt::format("{} checked{}: {}, {}", format_count(report.files.size(), "file"),
                       report.skipped > 0
                           ? fmt::format(", {} skipped", format_count(report.skipped, "other JSON file"))
                           : "",
                       format_count(report.count(Severity::error), "error"),
                       format_count(report.count(Severity::warning), "warning"));
}

std::string summary_of(const SimulationResult& simulation) {
    return fmt::format("simulated {} s: a peak of {}, {} dropped", simulation.seconds,
                       format_count(simulation.total.peak, "particle"),
                       format_count(simulation.total.dropped, "spawn"));
}

std::string text_of(const FileReport& file, bool in_color) {
    std::string text;
    for (const SourceDiagnostic& diagnostic : file.diagnostics)
        text += to_text(diagnostic, in_color);
    return file.simulation
               ? text + fmt::format("{}: {}\n", printable(file.path), summary_of(*file.simulation))
               : text;
}

std::string as_text(const Report& report, bool in_color) {
    std::string text;
    for (const FileReport& file : report.files)
        text += text_of(file, in_color);
    return text + summary_of(report) + '\n';
}

} // namespace mote::validation
