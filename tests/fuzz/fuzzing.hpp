#pragma once

#include "format/diagnostics.hpp"
#include "format/text.hpp"

#include <cstdio>
#include <cstdlib>

// What the fuzzers share.
namespace mote::fuzz {

inline void require(bool holds, const char* promise) {
    if (holds)
        return;
    std::fprintf(stderr, "broken promise: %s\n", promise);
    std::abort();
}

// A result or an error, never both or neither; and each diagnostic is placed, has a remedy and is safe to
// print.
inline void check_outcome(bool has_result, const std::vector<SourceDiagnostic>& diagnostics) {
    bool has_error = false;
    for (const SourceDiagnostic& diagnostic : diagnostics) {
        has_error |= diagnostic.is_error();
        require(!diagnostic.path.empty() && diagnostic.line >= 1 && diagnostic.column >= 1,
                "a diagnostic has a place");
        require(diagnostic.pointer.empty() || diagnostic.pointer[0] == '/', "a pointer is a JSON Pointer");
        require(!diagnostic.message.empty() && !diagnostic.help.empty(),
                "a diagnostic has a message and a remedy");
        std::string text = to_text(diagnostic);
        std::erase(text, '\n');
        require(printable(text) == text, "a report is printable");
    }
    require(has_result != has_error, "there is a result or an error");
}

} // namespace mote::fuzz
