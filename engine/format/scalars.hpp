#pragma once

#include "format/node.hpp"
#include "format/value.hpp"

#include <span>

// Readers of single values. Each reports what is wrong, returns false and leaves `out` as it was.
namespace mote {

bool read_boolean(const Node& node, bool& out);
bool read_text(const Node& node, std::string& out);
bool read_number(const Node& node, const NumberRange& allowed, double& out);
bool read_whole_number(const Node& node, const NumberRange& allowed, double& out);
bool read_choice(const Node& node, const std::vector<std::string>& choices, size_t& out);
bool read_vector(const Node& node, const NumberRange& allowed, Vector3& out);
bool read_counts(const Node& node, const NumberRange& allowed, Int2& out);
bool read_color(const Node& node, Color& out);
bool read_constant(const Node& node, Constant& out);

// Warns of a colour's three or four numbers that look like levels from 0 to 255.
void check_color_scale(std::span<const double> parts, const SourceLocation& location,
                       Diagnostics& diagnostics);
// That and more, for a colour that is written as a list.
void check_color_list(const Node& node);

// What a field of one type of value takes.
struct ValueExpectation {
    const char* name;
    const char* example;
    size_t fewest_components, most_components; // When written as a list.
};
ValueExpectation expectation(ValueType type);

// Any of the five forms of a value that may vary.
bool read_value(const Node& node, ValueType type, const NumberRange& allowed,
                std::shared_ptr<const ValueForm>& out);

// Such as "from 0 to 180" or "above 0"; empty if any number will do.
std::string describe(const NumberRange& range);

// For a vector that one number, the same on all axes, is hardly ever meant as.
void check_has_direction(const VectorValue& value, Diagnostics& diagnostics);

} // namespace mote
