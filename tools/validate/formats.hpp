#pragma once

#include "validate/batch.hpp"

// The output formats of `mote validate`. Each one escapes file names and file contents.
namespace mote::validation {

std::string as_text(const Report& report, bool in_color);
std::string as_json(const Report& report);
std::string as_github(const Report& report); // GitHub Actions annotations.
std::string as_sarif(const Report& report, std::string_view tool_version);
std::string as_junit(const Report& report);

// Helpers that several formats use.
std::string summary_of(const Report& report);
std::string summary_of(const SimulationResult& simulation);
std::string text_of(const FileReport& file, bool in_color);
std::string simulation_as_json(const SimulationResult& simulation);
// Removes `.` and inner `..` components, so that the path matches the repository's file list.
std::string normalized_path(const std::string& path);

} // namespace mote::validation
