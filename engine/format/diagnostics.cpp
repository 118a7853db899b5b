#include "format/diagnostics.hpp"

#include "format/limits.hpp"
#include "format/text.hpp"
#include "format/unicode.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <cassert>
#include <tuple>

namespace mote {
namespace {

// The maximum number of errors, and separately of warnings, that one load records.
constexpr size_t max_reported = 1000;

// Keeps only the text near the error, because a minified file is one very long line.
void set_excerpt(SourceDiagnostic& diagnostic, std::string_view before, std::string_view after) {
    constexpr size_t context_size = 72;
    size_t start = before.size() > context_size ? before.size() - context_size : 0;
    while (start < before.size() && is_continuation_byte(before[start]))
        ++start;
    size_t end = std::min(after.size(), context_size);
    while (end < after.size() && is_continuation_byte(after[end]))
        ++end;
    diagnostic.excerpt = (start > 0 ? "..." : "") + printable(before.substr(start));
    diagnostic.caret = display_width(diagnostic.excerpt);
    diagnostic.excerpt += printable(after.substr(0, end)) + (end < after.size() ? "..." : "");
}

} // namespace

std::span<const CodeInfo> all_codes() {
#define MOTE_CODE_INFO(name, severity, summary) CodeInfo{#name, Severity::severity, summary},
    static constexpr std::array codes{MOTE_DIAGNOSTIC_CODES(MOTE_CODE_INFO)};
#undef MOTE_CODE_INFO
    return codes;
}

std::vector<std::string> choices(Warning /*tag*/) {
    std::vector<std::string> names;
    for (const CodeInfo& code : all_codes())
        if (code.severity == Severity::warning)
            names.emplace_back(code.name);
    return names;
}

Code code_of(Warning warning) {
    const std::string name = choices(warning).at(static_cast<size_t>(warning));
    const auto codes = all_codes();
    return static_cast<Code>(
        std::find_if(codes.begin(), codes.end(), [&](const CodeInfo& code) { return code.name == name; }) -
        codes.begin());
}

std::string to_text(const SourceDiagnostic& d, bool in_color) {
    // The styles are ECMA-48 SGR (Select Graphic Rendition) parameters.
    const char *const bold = "1", *const cyan = "36", *const severity_style = d.is_error() ? "1;31" : "1;33";
    const auto styled = [&](const char* style, const std::string& text) {
        return in_color ? fmt::format("\x1B[{}m{}\x1B[0m", style, text) : text;
    };
    std::string text = fmt::format(
        "{} {} {} [{}]\n", styled(bold, fmt::format("{}:{}:{}:", printable(d.path), d.line, d.column)),
        styled(severity_style, fmt::format("{}:", name_of(info(d.code).severity))), printable(d.message),
        info(d.code).name);
    if (!d.excerpt.empty()) {
        const std::string line = fmt::format("{:>5}", d.line);
        text += fmt::format("{} | {}\n{} | {}{}\n", line, d.excerpt, std::string(line.size(), ' '),
                            std::string(d.caret, ' '), styled(severity_style, "^"));
    }
    text += fmt::format("      {} {}\n", styled(cyan, "help:"), printable(d.help));
    for (const PlacementSite& site : d.chain)
        text += fmt::format("      {} {}:{}:{}\n", styled(cyan, "placed by:"), printable(site.path),
                            site.line, site.column);
    return text;
}

void Diagnostics::report(Code code, const SourceLocation& location, std::string message, std::string help) {
    const bool is_error = info(code).severity == Severity::error;
    error_count_ += is_error ? 1 : 0;
    const size_t reported = is_error ? diagnostics_.size() - warnings_ : warnings_;
    if (reported > max_reported || (reported == max_reported && !is_error))
        return;
    const std::string path = location.source ? location.source->path() : "";
    if (allowed_.contains({path, code}) ||
        !seen_.insert(fmt::format("{}:{}:{}:{}", path, location.offset, info(code).name, message)).second)
        return;
    if (reported == max_reported) {
        code = Code::limit_exceeded;
        message = fmt::format("more than {} errors; the rest are not shown", max_reported);
        help = "Fix these errors and validate again.";
    }
    warnings_ += is_error ? 0 : 1;

    SourceDiagnostic diagnostic{code, std::move(message), std::move(help), path, location.pointer, 1, 1, {},
                                0};
    if (location.source) {
        const Source::Position position = location.source->position(location.offset);
        diagnostic.line = position.line;
        diagnostic.column = position.column;
        set_excerpt(diagnostic, position.before, position.after);
    }
    diagnostic.chain = chain_to(path);
    diagnostics_.push_back(std::move(diagnostic));
}

bool Diagnostics::is_full() const { return diagnostics_.size() - warnings_ > max_reported; }

std::vector<PlacementSite> Diagnostics::chain_to(const std::string& path) const {
    std::vector<PlacementSite> chain;
    for (auto link = placements_.find(path);
         link != placements_.end() && chain.size() <= limits::effect_depth;
         link = placements_.find(chain.back().path)) {
        const SourceLocation& location = link->second;
        assert(location.source);
        const Source::Position position = location.source->position(location.offset);
        chain.push_back({location.source->path(), location.pointer, position.line, position.column});
    }
    return chain;
}

std::vector<SourceDiagnostic> Diagnostics::sorted() const {
    std::vector<SourceDiagnostic> result = diagnostics_;
    std::erase_if(result, [&](const SourceDiagnostic& d) { return allowed_.contains({d.path, d.code}); });
    std::stable_sort(result.begin(), result.end(), [](const SourceDiagnostic& a, const SourceDiagnostic& b) {
        return std::tie(a.path, a.line, a.column) < std::tie(b.path, b.line, b.column);
    });
    return result;
}

} // namespace mote
