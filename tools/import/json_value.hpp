#pragma once

#include <string>
#include <vector>

// Builds the JSON and the expressions of an imported effect.
namespace mote::importing {

// Formats a number to five significant digits.
std::string format_number(double number);

// A JSON value to be written. A default-constructed value is absent, and objects and lists omit it.
class JsonValue {
public:
    JsonValue() = default;
    JsonValue(double number) : literal_(format_number(number)) {}
    JsonValue(int number) : literal_(std::to_string(number)) {}
    JsonValue(const std::string& text);
    JsonValue(const char* text) : JsonValue(std::string(text)) {}
    static JsonValue flag(bool value);
    static JsonValue list(const std::vector<JsonValue>& items);
    static JsonValue object(const std::vector<std::pair<const char*, JsonValue>>& members = {});

    // Sets a member of an object, unless `value` is absent. A new key is appended.
    JsonValue& set(const char* key, const JsonValue& value);
    JsonValue get(const char* key) const;

    bool is_absent() const { return literal_.empty(); }
    // Returns an absent value if this one equals `default_value`, and otherwise a copy.
    JsonValue unless_default(const JsonValue& default_value) const {
        return *this == default_value ? JsonValue() : *this;
    }
    bool operator==(const JsonValue& other) const { return line() == other.line(); }

    // Returns the pretty-printed file. A value that fits on one line is not wrapped.
    std::string text() const { return pretty_print(0, 0) + "\n"; }

private:
    std::string line() const;
    std::string pretty_print(size_t indent, size_t column) const;
    std::string label() const;

    std::string key_;
    std::string literal_; // "[]" for a list and "{}" for an object.
    std::vector<JsonValue> children_;
};

// A vector in the XY plane.
inline JsonValue xy_vector(double x, double y) { return JsonValue::list({x, y, 0}); }

// A value chosen uniformly between two bounds, once per particle.
struct RandomRange {
    double low = 0, high = 0;

    static RandomRange between(double a, double b) { return a < b ? RandomRange{a, b} : RandomRange{b, a}; }
    RandomRange operator*(double factor) const { return between(low * factor, high * factor); }
    RandomRange operator+(double amount) const { return {low + amount, high + amount}; }

    bool is_fixed() const { return format_number(low) == format_number(high); }
    bool is_zero() const { return is_fixed() && format_number(low) == "0"; }
    // For a range in degrees, returns one that covers the same directions and lies nearer to 0. The
    // distribution is kept, but a given random number may map to a different direction.
    RandomRange wrapped_degrees() const;

    JsonValue to_json() const;
    // Returns a number or a random() call. Calls with the same `keys` share one random number.
    std::string expression(const std::string& keys = "") const;
};

// Joins expressions into a sum, omitting zero terms.
std::string sum_expression(const std::vector<std::string>& terms);
// Returns the unit vector for a heading in degrees, given as a number or an expression.
JsonValue heading_to_direction(const std::string& heading);
// Returns a JSON number if the expression is a literal, and otherwise the expression.
JsonValue number_or_expression(const std::string& expression);
// Returns a linear curve over the particle's life, or a constant if the ends are equal and not random.
JsonValue linear_curve(const JsonValue& start, const JsonValue& end, bool is_random);

} // namespace mote::importing
