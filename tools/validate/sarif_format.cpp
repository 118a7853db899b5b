// Writes SARIF. Section numbers refer to OASIS SARIF 2.1.0 with Errata 01.
#include "validate/formats.hpp"

#include "format/files.hpp"
#include "format/json.hpp"
#include "format/text.hpp"

#include <fmt/core.h>

namespace mote::validation {
namespace {

// Escapes braces, which would start a placeholder (3.11.5), and "](", which would form a link (3.11.6).
std::string sarif_message(std::string_view text) {
    std::string plain;
    for (const char c : text) {
        if (c == '(' && plain.ends_with(']'))
            plain += ' ';
        plain.append(c == '{' || c == '}' ? 2 : 1, c);
    }
    return fmt::format(R"({{"text": {}}})", json_string(plain));
}

// Encodes a path as a URI reference (RFC 3986). A relative path is relative to the working directory.
std::string artifact_location(const std::string& path) {
    std::string uri;
    for (const char c : normalized_path(path)) {
        const bool is_unreserved = (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z') ||
                                   (c >= '0' && c <= '9') ||
                                   std::string_view("/-._~").find(c) != std::string_view::npos;
        uri += is_unreserved ? std::string(1, c) : fmt::format("%{:02X}", static_cast<unsigned char>(c));
    }
    if (native_path(path).is_absolute())
        return fmt::format(R"({{"uri": "file://{}{}"}})", uri.starts_with('/') ? "" : "/", uri);
    return fmt::format(R"({{"uri": "{}", "uriBaseId": "%SRCROOT%"}})", uri);
}

std::string location_members(const PlacementSite& at) {
    return fmt::format(
        R"("physicalLocation": {{"artifactLocation": {}, "region": {{"startLine": {}, "startColumn": {}}}}}{})",
        artifact_location(at.path), at.line, at.column,
        at.pointer.empty() ? ""
                           : fmt::format(R"(, "logicalLocations": [{{"fullyQualifiedName": {}}}])",
                                         json_string(at.pointer)));
}

std::string sarif_result(const SourceDiagnostic& d) {
    std::vector<std::string> related;
    related.reserve(d.chain.size());
    for (const PlacementSite& site : d.chain)
        related.push_back(fmt::format(R"({{"id": {}, "message": {{"text": "Placed here."}}, {}}})",
                                      related.size(), location_members(site)));
    return fmt::format(
        R"({{"ruleId": "{}", "ruleIndex": {}, "level": "{}", "message": {}, "locations": [{{{}}}]{}}})",
        info(d.code).name, static_cast<int>(d.code), name_of(info(d.code).severity),
        sarif_message(d.message + ". " + d.help), location_members({d.path, d.pointer, d.line, d.column}),
        related.empty() ? "" : ", \"relatedLocations\": [" + join(related) + "]");
}

} // namespace

std::string as_sarif(const Report& report, std::string_view tool_version) {
    std::vector<std::string> rules, artifacts, results;
    for (const CodeInfo& code : all_codes())
        rules.push_back(fmt::format(
            R"({{"id": "{}", "shortDescription": {}, "defaultConfiguration": {{"level": "{}"}}}})", code.name,
            sarif_message(code.summary), name_of(code.severity)));
    for (const FileReport& file : report.files) {
        artifacts.push_back(fmt::format(R"({{"location": {}, "roles": ["analysisTarget"]{}}})",
                                        artifact_location(file.path),
                                        file.simulation ? R"(, "properties": {"simulation": )" +
                                                              simulation_as_json(*file.simulation) + "}"
                                                        : ""));
        for (const SourceDiagnostic& diagnostic : file.diagnostics)
            results.push_back(sarif_result(diagnostic));
    }
    const auto lines = [](const std::vector<std::string>& items) {
        return items.empty() ? "" : "\n    " + join(items, ",\n    ") + "\n  ";
    };
    return fmt::format(R"({{"version": "2.1.0",
 "$schema": "https://docs.oasis-open.org/sarif/sarif/v2.1.0/errata01/os/schemas/sarif-schema-2.1.0.json",
 "runs": [{{
  "tool": {{"driver": {{"name": "mote", "version": "{}", "rules": [{}]}}}},
  "invocations": [{{"executionSuccessful": true}}],
  "columnKind": "unicodeCodePoints",
  "newlineSequences": ["\r\n", "\n", "\r"],
  "artifacts": [{}],
  "results": [{}]
}}]}}
)",
                       tool_version, lines(rules), lines(artifacts), lines(results));
}

} // namespace mote::validation
