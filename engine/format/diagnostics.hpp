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

// Users' scripts match on these names, so a code is never renamed or reused.
#define MOTE_DIAGNOSTIC_CODES(X)                                                                             \
    X(unreadable_file, error, "The effect file is missing, is not a regular file, or cannot be read.")       \
    X(syntax, error, "The file is not valid JSON. Comments and trailing commas are allowed.")                \
    X(limit_exceeded, error, "The effect exceeds a limit on size, depth or count.")                          \
    X(unsupported_version, error, "The file uses a newer version of the format.")                            \
    X(unknown_key, error, "An object has a key that is not one of its fields.")                              \
    X(repeated_key, error, "An object has the same key twice.")                                              \
    X(missing_key, error, "An object lacks a required key.")                                                 \
    X(conflicting_keys, error, "Two keys cannot be used together.")                                          \
    X(wrong_type, error, "A value has the wrong type, such as a string instead of a number.")                \
    X(out_of_range, error, "A number is outside the range of its field.")                                    \
    X(unknown_choice, error, "A string is not one of the field's options.")                                  \
    X(bad_color, error, "A hex colour does not have 3, 4, 6 or 8 hex digits.")                               \
    X(bad_value, error, "A range, choice or curve is malformed.")                                            \
    X(bad_name, error, "A parameter, value, attribute, texture or emitter has an invalid name.")             \
    X(repeated_name, error, "Two emitters, or two names that expressions use, are the same.")                \
    X(expression_syntax, error, "An expression cannot be parsed.")                                           \
    X(expression_type, error, "An expression mixes vector sizes, or passes invalid arguments.")              \
    X(unknown_name, error, "An expression uses a name that is not a variable, parameter or function.")       \
    X(misplaced_name, error, "A variable is not available in this field, such as `age` in `rate`.")          \
    X(not_finite, error, "An expression is always infinite or NaN.")                                         \
    X(missing_asset, error, "A referenced file is missing or cannot be read.")                               \
    X(bad_asset, error, "A referenced file cannot be decoded.")                                              \
    X(not_shared, error, "A field that must be the same for all particles varies per particle.")             \
    X(unknown_emitter, error, "An event or `parent` refers to an emitter that is not in the file.")          \
    X(needs_neighbours, error, "Links or a surface are used on a shape whose particles have no neighbours.") \
    X(too_stiff, error, "Links are too stiff for their mass and would need too many substeps.")              \
    X(unbounded_cycle, error,                                                                                \
      "Events form a cycle that can grow without bound, and none of its emitters sets a capacity.")          \
    X(nesting_cycle, error, "An effect contains itself.")                                                    \
    X(name_cycle, error, "A name in `let` depends on itself.")                                               \
    X(parent_cycle, error, "An emitter is its own ancestor.")                                                \
    X(unsupported_backend, error, "An emitter's selected back end cannot run it.")                           \
    X(wrong_case, error, "A path differs in letter case from the file, so it would not load on Linux.")      \
    X(over_budget, error, "The effect can exceed a budget such as `--max-particles`.")                       \
    X(particle_not_finite, error, "In `--simulate`, a particle attribute became infinite or NaN.")           \
    X(no_effect, warning, "A field is valid but has no effect, such as a burst after its emitter ends.")     \
    X(never_emits, warning, "No rate, burst or event ever spawns a particle in an emitter.")                 \
    X(never_visible, warning, "An emitter's particles have zero size, opacity or lifetime.")                 \
    X(dropped_births, warning, "An emitter's capacity is too small, so spawns are dropped.")                 \
    X(unused_parameter, warning, "No expression uses a parameter.")                                          \
    X(unstable_spring, warning, "A spring is too stiff for its mass and the time step, and is unstable.")    \
    X(absolute_path, warning, "A path is absolute, so it will not be found on another machine.")             \
    X(suspicious_color, warning, "A colour seems to use the range 0 to 255, or a decimal comma.")            \
    X(suspicious_value, warning, "A value is valid, but is probably a mistake.")                             \
    X(ambiguous_encoding, warning, "A string is not valid Unicode and does not look like Windows-1252.")     \
    X(unused_name, warning, "Nothing uses a name in `let` or `textures`.")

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

// A warning code that a user can suppress. The value is its index among the warning codes.
enum class Warning : uint8_t {};
std::vector<std::string> choices(Warning tag);
Code code_of(Warning warning);

// The location at which one effect file places another.
struct PlacementSite {
    std::string path, pointer;
    int line = 1;
    int column = 1;
};

// An error or warning, with its location resolved to a line and column.
struct SourceDiagnostic {
    Code code;
    std::string message;
    std::string help;
    std::string path;
    std::string pointer;
    int line = 1;
    int column = 1;
    std::string excerpt;                   // The printable source line, or the part of it around the error.
    size_t caret = 0;                      // The error's offset in the excerpt, in terminal columns.
    std::vector<PlacementSite> chain = {}; // The placements that led to the file, innermost first.

    bool is_error() const { return info(code).severity == Severity::error; }
};

// Formats a diagnostic in compiler style: location, message, source line with a caret, help and placements.
std::string to_text(const SourceDiagnostic& diagnostic, bool in_color = false);

// Collects the errors and warnings from loading one effect.
class Diagnostics {
public:
    // Records a diagnostic. Duplicates are dropped, because a field is compiled once for each kernel and
    // emitter that uses it.
    void report(Code code, const SourceLocation& location, std::string message, std::string help);

    // Suppresses a warning code in one file, including warnings that were already reported.
    void allow(const std::string& path, Code code) { allowed_.emplace(path, code); }
    // Sets the placement that later diagnostics in the file at `path` cite as "placed by".
    void set_placement(const std::string& path, const SourceLocation& placement) {
        placements_[path] = placement;
    }

    // Returns true once the error limit is reached. Callers can then stop looking for more errors.
    bool is_full() const;
    bool has_errors() const { return error_count_ > 0; }
    // Counts errors including duplicates. Compare it before and after an operation to see whether that
    // operation failed.
    size_t error_count() const { return error_count_; }

    // Returns the diagnostics that are not suppressed, sorted by file, line and column.
    std::vector<SourceDiagnostic> sorted() const;

private:
    std::vector<PlacementSite> chain_to(const std::string& path) const;

    std::vector<SourceDiagnostic> diagnostics_;
    std::unordered_set<std::string> seen_;
    std::set<std::pair<std::string, Code>> allowed_;
    std::map<std::string, SourceLocation> placements_;
    size_t error_count_ = 0;
    size_t warnings_ = 0;
};

} // namespace mote
