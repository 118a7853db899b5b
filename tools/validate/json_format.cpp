#include "validate/formats.hpp"

#include "format/json.hpp"
#include "format/text.hpp"

#include <fmt/core.h>

namespace mote::validation {
namespace {

std::string diagnostic_as_json(const SourceDiagnostic& d, const std::string& checked_path) {
    std::vector<std::string> chain;
    chain.reserve(d.chain.size());
    for (const PlacementSite& site : d.chain)
        chain.push_back(fmt::format(R"({{"path": {}, "pointer": {}, "line": {}, "column": {}}})",
                                    json_string(site.path), json_string(site.pointer), site.line,
                                    site.column));
    return fmt::format(
        R"({{{}"severity": "{}", "code": "{}", "message": {}, "pointer": {}, "line": {}, "column": {}, "help": {}{}}})",
        d.path != checked_path ? "\"path\": " + json_string(d.path) + ", " : "",
        name_of(info(d.code).severity), info(d.code).name, json_string(d.message), json_string(d.pointer),
        d.line, d.column, json_string(d.help), chain.empty() ? "" : ", \"chain\": [" + join(chain) + "]");
}

std::string counts_as_json(const SimulationResult::Counts& counts) {
    return fmt::format(R"("peak_particles": {}, "dropped_births": {})", counts.peak, counts.dropped);
}

} // namespace

std::string simulation_as_json(const SimulationResult& simulation) {
    std::vector<std::string> emitters;
    emitters.reserve(simulation.emitters.size());
    for (const auto& [name, counts] : simulation.emitters)
        emitters.push_back(fmt::format(R"({{"name": {}, {}}})", json_string(name), counts_as_json(counts)));
    return fmt::format(R"({{"seconds": {}, {}, "emitters": [{}]}})", simulation.seconds,
                       counts_as_json(simulation.total), join(emitters));
}

std::string as_json(const Report& report) {
    std::vector<std::string> files;
    for (const FileReport& file : report.files) {
        std::vector<std::string> diagnostics;
        for (const SourceDiagnostic& diagnostic : file.diagnostics)
            diagnostics.push_back("\n    " + diagnostic_as_json(diagnostic, file.path));
        files.push_back(fmt::format(
            "\n  {{\"path\": {}, \"diagnostics\": [{}]{}}}", json_string(file.path), join(diagnostics, ","),
            file.simulation ? ", \"simulation\": " + simulation_as_json(*file.simulation) : ""));
    }
    return fmt::format("{{\"files\": [{}\n], \"summary\": "
                       R"({{"checked": {}, "failed": {}, "skipped": {}, "errors": {}, "warnings": {}}}}})"
                       "\n",
                       join(files, ","), report.files.size(), report.failed_files(), report.skipped,
                       report.count(Severity::error), report.count(Severity::warning));
}

} // namespace mote::validation
