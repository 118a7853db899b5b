// Writes JUnit XML. The format has no standard, so this follows junit-10.xsd from the Jenkins xUnit plugin.
#include "validate/formats.hpp"

#include "format/text.hpp"

#include <fmt/core.h>

#include <algorithm>

namespace mote::validation {
namespace {

// `text` must contain no control characters except newlines, because XML 1.0 cannot represent them.
std::string escape_xml(std::string_view text) {
    std::string out;
    for (const char c : text)
        out += c == '&'   ? "&amp;"
               : c == '<' ? "&lt;"
               : c == '>' ? "&gt;"
               : c == '"' ? "&quot;"
                          : std::string(1, c);
    return out;
}

std::string test_case(const Report& report, const FileReport& file) {
    const std::string opening =
        fmt::format(R"(    <testcase classname="mote.validate" name="{}")", escape_xml(printable(file.path)));
    const std::string text = escape_xml(text_of(file, false));
    if (!report.fails(file))
        return opening + (text.empty()
                              ? "/>\n"
                              : fmt::format(">\n      <system-out>{}</system-out>\n    </testcase>\n", text));
    // Most tools show only one failure per test case, so that failure contains all of the file's diagnostics.
    const auto error = std::ranges::find_if(file.diagnostics, &SourceDiagnostic::is_error);
    const SourceDiagnostic& first = error != file.diagnostics.end() ? *error : file.diagnostics.front();
    return fmt::format("{}>\n      <failure type=\"{}\" message=\"{}\">{}</failure>\n    </testcase>\n",
                       opening, info(first.code).name, escape_xml(printable(first.message)), text);
}

} // namespace

std::string as_junit(const Report& report) {
    std::string cases;
    for (const FileReport& file : report.files)
        cases += test_case(report, file);
    return fmt::format(R"(<?xml version="1.0" encoding="UTF-8"?>
<testsuites {0}>
  <testsuite {0} skipped="0">
{1}    <system-out>{2}</system-out>
  </testsuite>
</testsuites>
)",
                       fmt::format(R"(name="mote validate" tests="{}" failures="{}" errors="0")",
                                   report.files.size(), report.failed_files()),
                       cases, summary_of(report));
}

} // namespace mote::validation
