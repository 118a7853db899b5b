#include "modules/scope.hpp"

#include "format/scalars.hpp"
#include "format/text.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cassert>
#include <cmath>
#include <numeric>

namespace mote {
namespace {

using Kind = ValueForm::Kind;

size_t max_width(const std::vector<Tuple>& values) {
    return std::max_element(values.begin(), values.end(),
                            [](const auto& a, const auto& b) { return a.width < b.width; })
        ->width;
}

// Returns whether a field of this type accepts a value of this width, and a description of what it accepts.
std::pair<bool, const char*> accepts(ValueType type, size_t width) {
    switch (type) {
    case ValueType::pair:
        return {width <= 2, "a number or a vec2"};
    case ValueType::vector:
        return {width == 1 || width == 3, "a vec3"};
    case ValueType::color:
        return {width >= 3, "a vec3 or a vec4"};
    case ValueType::any:
        return {true, ""};
    default:
        return {width == 1, "a number"};
    }
}

// Expands vectors to three components and gives colours an alpha. A pair may stay a scalar, so that a range
// uses one random number for both components.
Tuple expand_to_type(Tuple value, ValueType type) {
    if (type == ValueType::vector)
        return value.vec3();
    if (type == ValueType::color)
        return Tuple::of(4, [&](size_t i) { return i == 3 && value.width < 4 ? Float(1) : value[i]; });
    return value;
}

// Returns the hex colour that a CSS name or a run of hex digits probably means.
std::optional<std::string> guess_hex_color(std::string_view text) {
    static const std::map<std::string, const char*> css{
        {"black", "#000000"},   {"blue", "#0000ff"},   {"brown", "#a52a2a"}, {"cyan", "#00ffff"},
        {"gold", "#ffd700"},    {"gray", "#808080"},   {"green", "#008000"}, {"grey", "#808080"},
        {"magenta", "#ff00ff"}, {"orange", "#ffa500"}, {"pink", "#ffc0cb"},  {"purple", "#800080"},
        {"red", "#ff0000"},     {"white", "#ffffff"},  {"yellow", "#ffff00"}};
    std::string digits = lower_case(std::string(text));
    if (const auto named = css.find(digits); named != css.end())
        return named->second;
    digits.erase(0, digits.starts_with("0x") ? 2 : 0);
    if ((digits.size() == 3 || digits.size() == 6 || digits.size() == 8) &&
        digits.find_first_not_of("0123456789abcdef") == std::string::npos)
        return '#' + digits;
    return {};
}

Tuple select(Flag flag, const Tuple& a, const Tuple& b) {
    return Tuple::of(std::max(a.width, b.width), [&](size_t i) { return ir::select(flag, a[i], b[i]); });
}

// Applies a transfer function to the colour channels, and leaves alpha unchanged.
Tuple convert_channels(const Tuple& color, Float (*convert)(Float)) {
    return Tuple::of(color.width, [&](size_t i) { return i == 3 ? color[i] : convert(color[i]); });
}

// Picks a weighted option by inverting the cumulative distribution. `draw` is uniform in [0, 1).
Tuple choose(const std::vector<Tuple>& options, const std::vector<double>& weights, Float draw) {
    assert(!options.empty() && weights.size() == options.size());
    const double total = std::accumulate(weights.begin(), weights.end(), 0.0);
    Tuple chosen = options.front();
    double cumulative = 0;
    for (size_t i = 1; i < options.size(); ++i) {
        cumulative += weights[i - 1];
        chosen = select(draw < cumulative / total, chosen, options[i]);
    }
    return chosen;
}

// Adds the sizes of the vectors that are written out in a value, and returns whether one is a hex colour.
bool collect_literal_widths(const ValueForm& form, std::set<size_t>& widths) {
    const bool is_hex = form.kind == Kind::constant && form.numbers.size() == 4;
    if (is_hex || form.kind == Kind::components) {
        widths.insert(is_hex ? 4 : form.parts.size());
        return is_hex;
    }
    return std::ranges::count_if(
               form.parts, [&](const ValueForm& part) { return collect_literal_widths(part, widths); }) > 0;
}

} // namespace

Scope::Scope(const Globals& globals, Word key, const char* curve_variable)
    : globals_(&globals), key_(key), curve_variable_(curve_variable) {}

Float Scope::random(uint32_t salt, uint32_t draw) const {
    return ir::random(key_, ir::hash(ir::hash(draw, salt), globals_->seed));
}

Tuple Scope::eval_expression(const ValueForm& form, ValueType type) const {
    Diagnostics& diagnostics = *globals_->diagnostics;
    if (diagnostics.is_full())
        return Float(1);
    if (const auto guess = type == ValueType::color ? guess_hex_color(form.expression) : std::nullopt;
        guess && !globals_->declares(form.expression)) {
        diagnostics.report(Code::bad_color, form.location, in_quotes(form.expression) + " is not a colour",
                           "Write " + in_quotes(*guess) + ".");
        return Float(1);
    }
    uint32_t draws = 0;
    const ir::Environment environment{
        .look_up = [this](auto name, const auto& locate) { return look_up(name, locate); },
        .random = [&] { return random(form.salt, draws++); },
        .seed = globals_->seed,
        .has_members = [this](auto name) { return name == "parent" && !globals_->declares(name); },
        .sample = [this](auto name, const auto& locate, Float u,
                         Float v) { return sample_named(name, locate, u, v); },
        .depth = &globals_->expression_depth};
    const auto value = ir::trace_expression(form.expression, form.location, environment, diagnostics);
    if (!value)
        return Float(1);
    if (const auto [fits, wanted] = accepts(type, value->width); !fits) {
        diagnostics.report(
            Code::expression_type, form.location,
            fmt::format("this expression is {}, but the field takes {}", ir::type_name(value->width), wanted),
            fmt::format("Make it {}, with a swizzle such as .x or with vec3(...).", wanted));
        return Float(1);
    }

    if (type == ValueType::color) {
        std::vector<double> parts;
        for (size_t i = 0; i < value->width; ++i)
            parts.push_back(ir::constant_value((*value)[i]).value_or(0.5));
        // Only literals are checked: a product may be that bright on purpose.
        if (form.expression.starts_with("vec"))
            check_color_scale(parts, form.location, diagnostics);
    }

    const NumberRange& allowed = form.allowed;
    const double lowest = allowed.min + (allowed.excludes_min ? 1e-12 : 0);
    const bool may_be_infinite = variables_.contains("infinite");
    return Tuple::of(value->width, [&](size_t i) {
        Float part = (*value)[i];
        if (const auto constant = ir::constant_value(part)) {
            if (!std::isfinite(static_cast<float>(*constant)) && !(may_be_infinite && *constant > 0))
                diagnostics.report(Code::not_finite, form.location,
                                   "this expression is infinite or not a number",
                                   "Look for a division by zero.");
            else if (*constant < lowest || *constant > allowed.max)
                diagnostics.report(
                    Code::out_of_range, form.location,
                    fmt::format("this expression evaluates to {}, which is out of range", *constant),
                    "Make it " + describe(allowed) + ".");
            else
                return part;
            return Float(1);
        }
        part = std::isfinite(lowest) ? max(part, lowest) : part;
        return std::isfinite(allowed.max) ? min(part, allowed.max) : part;
    });
}

Tuple Scope::eval_curve(const ValueForm& form, const std::vector<Tuple>& keys) const {
    ++globals_->value_depth;
    const Float x =
        form.over.empty() ? variable(curve_variable_)[0] : eval(form.over[0], ValueType::number)[0];
    --globals_->value_depth;
    const std::vector<double>& times = form.numbers;
    assert(!keys.empty() && times.size() == keys.size());
    if (form.over.empty() && curve_variable_ == std::string_view("life") && times.size() > 1 &&
        times.back() > 1 && times[times.size() - 2] >= 1)
        globals_->diagnostics->report(
            Code::no_effect, form.location,
            fmt::format("the key at {} is never reached, since life runs from 0 to 1", times.back()),
            R"(Scale the key times to between 0 and 1, or add "over": "age" if they are in seconds.)");
    Tuple result = keys.front();
    for (size_t key = 0; key + 1 < keys.size(); ++key) {
        if (times[key + 1] == times[key])
            continue; // Two keys at the same time form a discontinuity.
        Float t = 0;
        if (form.interpolation != Interpolation::step)
            t = ir::saturate((x - times[key]) * (1 / (times[key + 1] - times[key])));
        if (form.interpolation == Interpolation::smooth)
            t = t * t * (3 - 2 * t);
        const Tuple segment =
            Tuple::of(max_width(keys), [&](size_t i) { return mix(keys[key][i], keys[key + 1][i], t); });
        result = key == 0 ? segment : select(x < times[key], result, segment);
    }
    const bool ends_in_step = keys.size() < 2 || form.interpolation == Interpolation::step ||
                              times.back() == times[keys.size() - 2];
    return ends_in_step ? select(x < times.back(), result, keys.back()) : result;
}

Tuple Scope::eval(const ValueForm& form, ValueType type) const {
    std::vector<Tuple> parts;
    parts.reserve(form.parts.size());
    ++globals_->value_depth;
    for (const ValueForm& part : form.parts)
        parts.push_back(eval(part, form.kind == Kind::components ? ValueType::number : type));
    --globals_->value_depth;

    switch (form.kind) {
    case Kind::constant:
        return expand_to_type(Tuple::of(form.numbers.size(), [&](size_t i) { return form.numbers[i]; }),
                              type);
    case Kind::components:
        return expand_to_type(Tuple::of(parts.size(), [&](size_t i) { return parts[i][0]; }), type);
    case Kind::range:
        return Tuple::of(max_width(parts), [&](size_t i) {
            return mix(parts[0][i], parts[1][i],
                       random(form.salt, type == ValueType::color ? 0 : static_cast<uint32_t>(i)));
        });
    case Kind::choice:
        return choose(parts, form.numbers, random(form.salt, 0));
    case Kind::curve:
        if (form.interpolation != Interpolation::srgb)
            return eval_curve(form, parts);
        for (Tuple& key : parts)
            key = convert_channels(key, ir::to_srgb);
        return convert_channels(eval_curve(form, parts), ir::from_srgb);
    case Kind::expression:
        break;
    }
    return expand_to_type(eval_expression(form, type), type);
}

Tuple Scope::eval_named(const AnyValue& value) const {
    const ValueForm& form = *value.form;
    std::set<size_t> widths;
    const bool is_color = collect_literal_widths(form, widths);
    if (widths.size() > 1 && !(is_color && *widths.begin() == 3)) {
        diagnostics().report(Code::wrong_type, form.location,
                             fmt::format("this value mixes {} with {}", ir::type_name(*widths.begin()),
                                         ir::type_name(*widths.rbegin())),
                             "Give all of its parts the same size.");
        return Float(1);
    }
    return eval(form, is_color ? ValueType::color : ValueType::any);
}

Float Scope::eval(const NumberValue& value) const {
    return value ? eval(*value.form, ValueType::number)[0] : Float(1);
}
Float Scope::eval_uniform(const NumberValue& value) const {
    const Float result = eval(value);
    if (!varies(result))
        return result;
    diagnostics().report(Code::not_shared, value.form->location,
                         "this value must be the same for all particles",
                         "Use only numbers, parameters and time here.");
    return 1;
}

Vec3 Scope::eval(const VectorValue& value) const {
    return value ? eval(*value.form, ValueType::vector).vec3() : Vec3{1, 1, 1};
}
Flag Scope::eval(const ConditionValue& value) const {
    return ir::is_true(eval(*value.form, ValueType::condition)[0]);
}
std::array<Float, 4> Scope::eval(const ColorValue& value) const {
    return eval(*value.form, ValueType::color).components;
}

std::array<Float, 2> Scope::eval(const PairValue& value) const {
    const Tuple pair = eval(*value.form, ValueType::pair);
    return {pair[0], pair[1]};
}

} // namespace mote
