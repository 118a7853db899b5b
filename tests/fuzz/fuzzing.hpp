#pragma once

#include "format/diagnostics.hpp"
#include "format/text.hpp"

#include <cstdio>
#include <cstdlib>

// Checks that the fuzzers share.
namespace mote::fuzz {

inline void require(bool holds, const char* invariant) {
    if (holds)
        return;
    std::fprintf(stderr, "broken invariant: %s\n", invariant);
    std::abort();
}

// Checks that there is either a result or an error, and that each diagnostic has a location and help text and
// is safe to print.
inline void check_outcome(bool has_result, const std::vector<SourceDiagnostic>& diagnostics) {
    bool has_error = false;
    for (const SourceDiagnostic& diagnostic : diagnostics) {
        has_error |= diagnostic.is_error();
        require(!diagnostic.path.empty() && diagnostic.line >= 1 && diagnostic.column >= 1,
                "a diagnostic has a location");
        require(diagnostic.pointer.empty() || diagnostic.pointer[0] == '/', "a pointer is a JSON Pointer");
        require(!diagnostic.message.empty() && !diagnostic.help.empty(),
                "a diagnostic has a message and help text");
        std::string text = to_text(diagnostic);
        std::erase(text, '\n');
        require(printable(text) == text, "a report is printable");
    }
    require(has_result != has_error, "there is a result or an error");
}

} // namespace mote::fuzz
