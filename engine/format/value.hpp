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

// One level of a value that may vary: a constant, range, choice, curve or expression. The forms nest.
struct ValueForm {
    enum class Kind { constant, components, range, choice, curve, expression };

    Kind kind = Kind::constant;
    SourceLocation location;
    uint32_t salt = 0;
    std::vector<double> numbers;  // A constant's components, a choice's weights or a curve's key times.
    std::vector<ValueForm> parts; // The components, the two ends, the options or the keys' values.
    std::vector<ValueForm> over;  // A curve's argument, if it names one.
    Interpolation interpolation = Interpolation::linear;
    std::string expression;
    NumberRange allowed; // An expression's result is clamped to it.
};

// Empty for an optional field that was left out.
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

// Values that cannot vary.
struct Vector3 : std::array<double, 3> {};
struct Color : std::array<double, 4> {}; // Linear, with straight alpha.
struct Int2 : std::array<int, 2> {};
struct Constant { // A number, a vector of 2 to 4, or a hex colour.
    std::vector<double> components;
    bool is_hex = false;
};

double srgb_to_linear(double encoded);
double linear_to_srgb(double linear);

} // namespace mote
