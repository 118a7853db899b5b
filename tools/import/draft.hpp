#pragma once

#include <string>
#include <vector>

// The JSON that an importer writes.
namespace mote::importing {

// To five significant digits.
std::string short_number(double number);

// A JSON value, or nothing, which an object or a list leaves out.
class Draft {
public:
    Draft() = default;
    Draft(double number) : literal_(short_number(number)) {}
    Draft(int number) : literal_(std::to_string(number)) {}
    Draft(const std::string& text);
    Draft(const char* text) : Draft(std::string(text)) {}
    static Draft flag(bool value);
    static Draft list(const std::vector<Draft>& items);
    static Draft object(const std::vector<std::pair<const char*, Draft>>& members = {});

    // Of an object. A new key goes last.
    Draft& set(const char* key, const Draft& value);
    Draft get(const char* key) const;

    bool is_nothing() const { return literal_.empty(); }
    // Nothing, if it reads as the field's default does.
    Draft unless(const Draft& usual) const { return *this == usual ? Draft() : *this; }
    bool operator==(const Draft& other) const { return line() == other.line(); }

    // A file's text: what fits on a line stays on one.
    std::string text() const { return laid_out(0, 0) + "\n"; }

private:
    std::string line() const;
    std::string laid_out(size_t indent, size_t column) const;
    std::string label() const;

    std::string key_;
    std::string literal_; // The two brackets, for a list or an object.
    std::vector<Draft> parts_;
};

// A vector in the XY plane.
inline Draft flat(double x, double y) { return Draft::list({x, y, 0}); }

// A number that is drawn evenly from between two, once for each particle.
struct Span {
    double low = 0, high = 0;

    static Span between(double a, double b) { return a < b ? Span{a, b} : Span{b, a}; }
    Span operator*(double factor) const { return between(low * factor, high * factor); }
    Span operator+(double amount) const { return {low + amount, high + amount}; }

    bool is_fixed() const { return short_number(low) == short_number(high); }
    bool is_zero() const { return is_fixed() && short_number(low) == "0"; }
    // Of degrees: the same spread of directions, nearer to 0. One draw may then point another way.
    Span unwound() const;

    Draft draft() const;
    // Expressions with the same `keys` share a draw.
    std::string expression(const std::string& keys = "") const;
};

// Of expressions, without those that are 0.
std::string sum_of(const std::vector<std::string>& terms);
// Of a heading in degrees, which is a number or an expression.
Draft direction_of(const std::string& heading);
// An expression, or a plain number if it is one.
Draft value_of(const std::string& expression);
// Over the life; just the value, if it is a constant that does not change.
Draft ramp(const Draft& start, const Draft& end, bool is_drawn);

} // namespace mote::importing
