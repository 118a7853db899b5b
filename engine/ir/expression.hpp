#pragma once

#include "format/diagnostics.hpp"
#include "ir/tuple.hpp"

#include <functional>
#include <string_view>

namespace mote::ir {

// Gives the place of a name on demand: finding it costs a pass over the expression.
using Locate = std::function<SourceLocation()>;

// What an expression sees of its surroundings.
struct Environment {
    // Reports a name that it does not know, and returns nothing.
    std::function<std::optional<Tuple>(std::string_view name, const Locate&)> look_up;
    std::function<Float()> random; // A new draw each time.
    Word seed;
};

// Parses an expression, whose JSON string stands at `location`, and records it. Nothing if it is faulty.
std::optional<Tuple> trace_expression(std::string_view text, const SourceLocation& location,
                                      const Environment& environment, Diagnostics& diagnostics);

bool is_identifier(std::string_view text);
std::string type_name(size_t width); // "a number", "a vec3"

} // namespace mote::ir
