#include "format/diagnostics.hpp"

#include "format/text.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <tuple>

namespace mote {
namespace {

// Of each severity. More would be noise, and placing each one costs a pass over its line.
constexpr size_t most_reported = 1000;

// A minified file is one long line; this keeps the part near the fault.
void set_excerpt(Diagnostic& diagnostic, std::string_view before, std::string_view after) {
    constexpr size_t reach = 72;
    size_t start = before.size() > reach ? before.size() - reach : 0;
    while (start < before.size() && is_continuation_byte(before[start]))
        ++start;
    size_t end = std::min(after.size(), reach);
    while (end < after.size() && is_continuation_byte(after[end]))
        ++end;
    diagnostic.excerpt = (start > 0 ? "..." : "") + printable(before.substr(start));
    diagnostic.caret = count_characters(diagnostic.excerpt);
    diagnostic.excerpt += printable(after.substr(0, end)) + (end < after.size() ? "..." : "");
}

} // namespace

std::span<const CodeInfo> all_codes() {
#define MOTE_CODE_INFO(name, severity, summary) CodeInfo{#name, Severity::severity, summary},
    static constexpr std::array codes{MOTE_DIAGNOSTIC_CODES(MOTE_CODE_INFO)};
#undef MOTE_CODE_INFO
    return codes;
}

std::string to_text(const Diagnostic& d) {
    std::string text = fmt::format("{}:{}:{}: {}: {} [{}]\n", printable(d.path), d.line, d.column,
                                   name_of(info(d.code).severity), printable(d.message), info(d.code).name);
    if (!d.excerpt.empty())
        text += fmt::format("{:>5} | {}\n      | {}^\n", d.line, d.excerpt, std::string(d.caret, ' '));
    return text + fmt::format("      help: {}\n", printable(d.help));
}

void Diagnostics::report(Code code, const Place& place, std::string message, std::string help) {
    const bool is_error = info(code).severity == Severity::error;
    error_reports_ += is_error ? 1 : 0;
    const size_t so_far = is_error ? diagnostics_.size() - warnings_ : warnings_;
    if (so_far > most_reported || (so_far == most_reported && !is_error))
        return;
    const std::string path = place.source ? place.source->path() : "";
    if (!seen_.insert(fmt::format("{}:{}:{}:{}", path, place.offset, info(code).name, message)).second)
        return;
    if (so_far == most_reported) {
        code = Code::limit_exceeded;
        message = fmt::format("more than {} errors; the rest are not shown", most_reported);
        help = "Mend these and check again.";
    }
    warnings_ += is_error ? 0 : 1;

    Diagnostic diagnostic{code, std::move(message), std::move(help), path, place.pointer, 1, 1, {}, 0};
    if (place.source) {
        const Source::Position position = place.source->position(place.offset);
        diagnostic.line = position.line;
        diagnostic.column = position.column;
        set_excerpt(diagnostic, position.before, position.after);
    }
    diagnostics_.push_back(std::move(diagnostic));
}

std::vector<Diagnostic> Diagnostics::sorted() const {
    std::vector<Diagnostic> result = diagnostics_;
    std::stable_sort(result.begin(), result.end(), [](const Diagnostic& a, const Diagnostic& b) {
        return std::tie(a.path, a.line, a.column) < std::tie(b.path, b.line, b.column);
    });
    return result;
}

} // namespace mote
