// Writes GitHub Actions workflow commands. The escaping matches ActionCommand.cs in the Actions runner.
#include "validate/formats.hpp"

#include "format/text.hpp"

#include <fmt/core.h>

namespace mote::validation {
namespace {

std::string escape_command(std::string_view text, std::string_view escaped = "%\r\n") {
    std::string out;
    for (const char c : text)
        out += escaped.find(c) != std::string_view::npos ? fmt::format("%{:02X}", static_cast<int>(c))
                                                         : std::string(1, c);
    return printable(out);
}

std::string file_property(const std::string& path) {
    return escape_command(normalized_path(path), "%\r\n:,");
}

} // namespace

std::string as_github(const Report& report) {
    std::string text;
    for (const FileReport& file : report.files) {
        for (const SourceDiagnostic& d : file.diagnostics) {
            std::string message = printable(d.message) + '\n' + printable(d.help);
            for (const PlacementSite& site : d.chain)
                message += fmt::format("\nPlaced by {}:{}:{}", printable(site.path), site.line, site.column);
            text += fmt::format("::{} file={},line={},col={},title={}::{}\n", name_of(info(d.code).severity),
                                file_property(d.path), d.line, d.column, info(d.code).name,
                                escape_command(message));
        }
        if (file.simulation)
            text +=
                fmt::format("::notice file={}::{}\n", file_property(file.path), summary_of(*file.simulation));
    }
    return text + summary_of(report) + '\n';
}

} // namespace mote::validation
