#pragma once

#include "format/diagnostics.hpp"
#include "ir/math.hpp"

#include <functional>
#include <string_view>

namespace mote::ir {

// Returns the source location of a name. It is computed on demand, because that takes a pass over the
// expression.
using Locate = std::function<SourceLocation()>;

// The variables and random numbers that an expression can use.
struct Environment {
    // Returns a variable's value. For an unknown name, reports a diagnostic and returns nullopt.
    std::function<std::optional<Tuple>(std::string_view name, const Locate&)> look_up;
    std::function<Float()> random; // Returns an independent random number in [0, 1) on each call.
    Word seed;                     // The effect's seed.
    // Returns whether a name is followed by a member instead of a swizzle. `look_up` then gets "name.member".
    std::function<bool(std::string_view name)> has_members = {};
    // Implements the function `sample`, and reports errors as `look_up` does.
    std::function<std::optional<Tuple>(std::string_view texture, const Locate&, Float u, Float v)> sample =
        {};
    // If set, the nesting depth that an expression shares with those of the names it uses.
    int* depth = nullptr;
};

// Parses an expression and records it in the current graph. `location` is that of its JSON string. Returns
// nullopt after reporting an error.
std::optional<Tuple> trace_expression(std::string_view text, const SourceLocation& location,
                                      const Environment& environment, Diagnostics& diagnostics);

bool is_identifier(std::string_view text);
std::string type_name(size_t width); // For messages: "a number", "a vec3".

} // namespace mote::ir
