#pragma once

#include "format/source.hpp"

#include <array>
#include <limits>
#include <memory>
#include <string>
#include <vector>

namespace mote {

// The numbers that a field accepts.
struct NumberRange {
    double min = -std::numeric_limits<double>::infinity();
    double max = std::numeric_limits<double>::infinity();
    bool excludes_min = false;
};

enum class ValueType { number, pair, vector, color, condition, any };
enum class Interpolation { linear, smooth, step, srgb };
inline std::vector<std::string> choices(Interpolation /*tag*/) {
    return {"linear", "smooth", "step", "srgb"};
}

// A node in the syntax tree of a value that can vary: a constant, a list of components, a range, a choice, a
// curve or an expression.
struct ValueForm {
    enum class Kind { constant, components, range, choice, curve, expression };

    Kind kind = Kind::constant;
    SourceLocation location;
    uint32_t salt = 0;            // Seeds this node's random stream.
    std::vector<double> numbers;  // A constant's components, a choice's weights or a curve's key times.
    std::vector<ValueForm> parts; // Child nodes: components, a range's min and max, options, or key values.
    std::vector<ValueForm> over;  // A curve's input. Empty for the default input; otherwise one node.
    Interpolation interpolation = Interpolation::linear;
    std::string expression;
    NumberRange allowed; // An expression's result is clamped to this range.
};

// A field whose value can vary. `form` is null if the field is optional and was omitted.
template <ValueType Type>
struct Value {
    std::shared_ptr<const ValueForm> form;
    explicit operator bool() const { return form != nullptr; }
};

using NumberValue = Value<ValueType::number>;
using PairValue = Value<ValueType::pair>;
using VectorValue = Value<ValueType::vector>;
using ColorValue = Value<ValueType::color>;
using ConditionValue = Value<ValueType::condition>;
using AnyValue = Value<ValueType::any>;

// Field types that are always constant.
struct Vector3 : std::array<double, 3> {};
struct Color : std::array<double, 4> {}; // Linear RGB with straight (not premultiplied) alpha.
struct Int2 : std::array<int, 2> {};
struct Constant { // A number, a vector of 2 to 4, or a hex colour.
    std::vector<double> components;
    bool is_hex = false;
};

// Convert one colour channel with the sRGB transfer function (IEC 61966-2-1).
double srgb_to_linear(double encoded);
double linear_to_srgb(double linear);

} // namespace mote
