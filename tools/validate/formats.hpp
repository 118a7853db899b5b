#pragma once

#include "validate/batch.hpp"

// A report, as each of its readers wants it. Whatever a file or its name holds stays text in all of them.
namespace mote::validation {

std::string as_text(const Report& report, bool in_color);
std::string as_json(const Report& report);
std::string as_github(const Report& report); // Workflow commands, which GitHub Actions shows as annotations.
std::string as_sarif(const Report& report, std::string_view tool_version);
std::string as_junit(const Report& report);

// What they share.
std::string summary_of(const Report& report);
std::string summary_of(const Trial& trial);
std::string text_of(const FileReport& file, bool in_color);
std::string trial_as_json(const Trial& trial);
std::string plain_path(const std::string& path); // As a repository lists it: without `.` or inner `..`.

} // namespace mote::validation
