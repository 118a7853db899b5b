#pragma once

#include "format/node.hpp"
#include "format/value.hpp"

#include <span>

// Readers for single values. On an error, each reports it, returns false and leaves `out` unchanged.
namespace mote {

bool read_boolean(const Node& node, bool& out);
bool read_text(const Node& node, std::string& out);
bool read_name(const Node& node, std::string& out); // Converts the string to NFC.
bool read_number(const Node& node, const NumberRange& allowed, double& out);
bool read_integer(const Node& node, const NumberRange& allowed, double& out);
bool read_choice(const Node& node, const std::vector<std::string>& choices, size_t& out);
bool read_vector(const Node& node, const NumberRange& allowed, Vector3& out);
bool read_int2(const Node& node, const NumberRange& allowed, Int2& out);
bool read_color(const Node& node, Color& out);
bool read_constant(const Node& node, Constant& out);

// Warns if three or four colour channels seem to use the range 0 to 255 instead of 0 to 1.
void check_color_scale(std::span<const double> parts, const SourceLocation& location,
                       Diagnostics& diagnostics);
// Checks a colour written as a JSON array for the range 0 to 255 and for decimal commas.
void check_color_list(const Node& node);

// How a value type is written, for error messages and the schema.
struct ValueSyntax {
    const char* name;
    const char* example;
    size_t min_components, max_components; // The list lengths allowed; none if max is 0.
};
ValueSyntax value_syntax(ValueType type);

// Reads a constant, range, choice, curve or expression. Unlike the other readers, it sets `out` after an
// error too, with placeholder constants for the invalid nodes.
bool read_value(const Node& node, ValueType type, const NumberRange& allowed,
                std::shared_ptr<const ValueForm>& out);

// Describes a range, such as "from 0 to 180" or "above 0". Returns an empty string if it is unbounded.
std::string describe(const NumberRange& range);

// Warns if a direction is written as one non-zero number, which sets all three axes.
void check_has_direction(const VectorValue& value, Diagnostics& diagnostics);

} // namespace mote
