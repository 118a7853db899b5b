#pragma once

#include "format/source.hpp"

#include <map>
#include <set>
#include <span>
#include <string>
#include <unordered_set>
#include <vector>

namespace mote {

enum class Severity { error, warning };

// Scripts match on these names, so a code is never renamed or reused.
#define MOTE_DIAGNOSTIC_CODES(X)                                                                             \
    X(unreadable_file, error, "The effect file is missing, is not a regular file, or cannot be read.")       \
    X(syntax, error, "The file is not JSON, even allowing for comments and trailing commas.")                \
    X(limit_exceeded, error, "The effect is past one of the limits on size, depth or count.")                \
    X(unsupported_version, error, "The file is written for a later version of the format.")                  \
    X(unknown_key, error, "An object has a key that means nothing there.")                                   \
    X(repeated_key, error, "An object has the same key twice.")                                              \
    X(missing_key, error, "An object lacks a key that it needs.")                                            \
    X(conflicting_keys, error, "Two keys cannot be used together.")                                          \
    X(wrong_type, error, "A value is of the wrong kind, such as text where a number belongs.")               \
    X(out_of_range, error, "A number is outside the range of its field.")                                    \
    X(unknown_choice, error, "A word is not one of those that the field offers.")                            \
    X(bad_color, error, "A hex colour does not have 3, 4, 6 or 8 hex digits.")                               \
    X(bad_value, error, "A range, choice or curve is malformed.")                                            \
    X(bad_name, error, "A parameter or emitter has a name that cannot be used.")                             \
    X(repeated_name, error, "Two emitters have the same name.")                                              \
    X(expression_syntax, error, "An expression cannot be parsed.")                                           \
    X(expression_type, error, "An expression mixes sizes of vector, or calls a function wrongly.")           \
    X(unknown_name, error, "An expression uses a name that is not a variable, parameter or function.")       \
    X(misplaced_name, error, "A variable means nothing in this field, as `age` does in `rate`.")             \
    X(not_finite, error, "An expression is always infinite or not a number.")                                \
    X(missing_asset, error, "A file that the effect names is missing or cannot be read.")                    \
    X(bad_asset, error, "A file that the effect names cannot be decoded.")                                   \
    X(not_shared, error, "A field that must be the same for all particles differs between them.")            \
    X(unknown_emitter, error, "An event names an emitter that the file does not have.")                      \
    X(needs_neighbours, error, "Links or a surface are used on a shape whose particles have no neighbours.") \
    X(too_stiff, error, "Links are so stiff, for their mass, that they would take too many substeps.")       \
    X(unbounded_cycle, error,                                                                                \
      "Events form a cycle that can grow without bound, and no emitter in it states a capacity.")            \
    X(nesting_cycle, error, "An effect contains itself.")                                                    \
    X(unsupported_backend, error, "The back end that an emitter names cannot run it.")                       \
    X(wrong_case, error, "A path differs in letter case from the file, so it would not load on Linux.")      \
    X(over_budget, error, "The effect can cost more than `--max-particles` or `--max-memory` allows.")       \
    X(particle_not_finite, error, "In `--simulate`, a particle became infinite or not a number.")            \
    X(no_effect, warning,                                                                                    \
      "A field is valid but can change nothing, such as a burst after its emitter ends.")                    \
    X(never_emits, warning, "No rate, burst or event ever gives birth in an emitter.")                       \
    X(never_visible, warning, "An emitter's particles have no size, no opacity or no time to live.")         \
    X(dropped_births, warning, "An emitter's capacity is too small for its births.")                         \
    X(unused_parameter, warning, "No expression uses a parameter.")                                          \
    X(unstable_spring, warning, "A spring is so stiff, for its mass and the step, that it will blow up.")    \
    X(absolute_path, warning, "A path is absolute, so it will not be found on another machine.")             \
    X(suspicious_color, warning, "A colour looks typed as 0 to 255, or with a decimal comma.")               \
    X(suspicious_value, warning, "A value is valid, but is a usual slip for another.")                       \
    X(ambiguous_encoding, warning, "A text has bytes that are not Unicode and do not look like Windows-1252.")

enum class Code {
#define MOTE_CODE_NAME(name, severity, summary) name,
    MOTE_DIAGNOSTIC_CODES(MOTE_CODE_NAME)
#undef MOTE_CODE_NAME
};

struct CodeInfo {
    const char* name;
    Severity severity;
    const char* summary;
};
std::span<const CodeInfo> all_codes();
inline const CodeInfo& info(Code code) { return all_codes()[static_cast<size_t>(code)]; }
inline const char* name_of(Severity severity) { return severity == Severity::error ? "error" : "warning"; }

// One of the codes that can be allowed, by its place among the warnings.
enum class Warning : uint8_t {};
std::vector<std::string> choices(Warning tag);
Code code_of(Warning warning);

// Where one effect file places another.
struct PlacementSite {
    std::string path, pointer;
    int line = 1;
    int column = 1;
};

struct SourceDiagnostic {
    Code code;
    std::string message;
    std::string help;
    std::string path;
    std::string pointer;
    int line = 1;
    int column = 1;
    std::string excerpt;                   // Printable; the source line, or the part of it around the fault.
    size_t caret = 0;                      // A terminal's columns of the excerpt before the fault.
    std::vector<PlacementSite> chain = {}; // The placements that led to the file, the nearest first.

    bool is_error() const { return info(code).severity == Severity::error; }
};

// As a compiler prints it: place, message, source line with a caret, remedy and chain.
std::string to_text(const SourceDiagnostic& diagnostic, bool in_color = false);

// Collects the faults of one load.
class Diagnostics {
public:
    // A field is traced once for each kernel and emitter that uses it; a repeat is dropped.
    void report(Code code, const SourceLocation& location, std::string message, std::string help);

    // Drops the warnings of that code in that file, those already reported too.
    void allow(const std::string& path, Code code) { allowed_.emplace(path, code); }
    // The faults that follow in the file at `path` are reached through this placement.
    void set_placement(const std::string& path, const SourceLocation& placement) {
        placements_[path] = placement;
    }

    // No more errors will be shown, so looking for them is wasted work.
    bool is_full() const;
    bool has_errors() const { return error_reports_ > 0; }
    // Counts repeats too, so comparing it before and after tells whether a part was faulty.
    size_t error_count() const { return error_reports_; }

    // By file, line and column.
    std::vector<SourceDiagnostic> sorted() const;

private:
    std::vector<PlacementSite> chain_to(const std::string& path) const;

    std::vector<SourceDiagnostic> diagnostics_;
    std::unordered_set<std::string> seen_;
    std::set<std::pair<std::string, Code>> allowed_;
    std::map<std::string, SourceLocation> placements_;
    size_t error_reports_ = 0;
    size_t warnings_ = 0;
};

} // namespace mote
