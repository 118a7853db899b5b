#include "validate/formats.hpp"

#include "format/files.hpp"
#include "format/text.hpp"

#include <fmt/core.h>

namespace mote::validation {

std::string plain_path(const std::string& path) { return path_text(native_path(path).lexically_normal()); }

std::string summary_of(const Report& report) {
    return fmt::format(
        "{} checked{}: {}, {}", counted(report.files.size(), "file"),
        report.skipped > 0 ? fmt::format(", {} skipped", counted(report.skipped, "other JSON file")) : "",
        counted(report.count(Severity::error), "error"), counted(report.count(Severity::warning), "warning"));
}

std::string summary_of(const Trial& trial) {
    return fmt::format("simulated {} s: a peak of {}, {} dropped", trial.seconds,
                       counted(trial.whole.peak, "particle"), counted(trial.whole.dropped, "birth"));
}

std::string text_of(const FileReport& file, bool in_color) {
    std::string text;
    for (const SourceDiagnostic& diagnostic : file.diagnostics)
        text += to_text(diagnostic, in_color);
    return file.trial ? text + fmt::format("{}: {}\n", printable(file.path), summary_of(*file.trial)) : text;
}

std::string as_text(const Report& report, bool in_color) {
    std::string text;
    for (const FileReport& file : report.files)
        text += text_of(file, in_color);
    return text + summary_of(report) + '\n';
}

} // namespace mote::validation
