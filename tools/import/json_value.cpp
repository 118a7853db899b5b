#include "import/json_value.hpp"

#include "format/text.hpp"
#include "import/source_field.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cassert>
#include <cmath>
#include <numbers>

namespace mote::importing {

std::string format_number(double number) {
    constexpr double epsilon = 1e-9;
    if (std::abs(number) < epsilon)
        return "0";
    if (std::abs(number) >= 1e4)
        return fmt::format("{}", std::round(number));
    return fmt::format("{:.5g}", number);
}

JsonValue::JsonValue(const std::string& text) : literal_(json_string(text)) {}

JsonValue JsonValue::flag(bool value) {
    JsonValue result;
    result.literal_ = value ? "true" : "false";
    return result;
}

JsonValue JsonValue::list(const std::vector<JsonValue>& items) {
    JsonValue result;
    result.literal_ = "[]";
    for (const JsonValue& item : items)
        if (!item.is_absent())
            result.children_.push_back(item);
    return result;
}

JsonValue JsonValue::object(const std::vector<std::pair<const char*, JsonValue>>& members) {
    JsonValue result;
    result.literal_ = "{}";
    for (const auto& [key, value] : members)
        result.set(key, value);
    return result;
}

JsonValue& JsonValue::set(const char* key, const JsonValue& value) {
    assert(literal_ == "{}");
    if (value.is_absent())
        return *this;
    const auto found = std::ranges::find(children_, key, &JsonValue::key_);
    (found == children_.end() ? children_.emplace_back(value) : * found = value).key_ = key;
    return *this;
}

JsonValue JsonValue::get(const char* key) const {
    const auto found = std::ranges::find(children_, key, &JsonValue::key_);
    return found == children_.end() ? JsonValue() : *found;
}

std::string JsonValue::label() const { return key_.empty() ? "" : json_string(key_) + ": "; }

std::string JsonValue::line() const {
    if (children_.empty())
        return literal_;
    std::vector<std::string> children_text;
    children_text.reserve(children_.size());
    for (const JsonValue& child : children_)
        children_text.push_back(child.label() + child.line());
    return literal_ == "{}" ? "{ " + join(children_text) + " }" : "[" + join(children_text) + "]";
}

std::string JsonValue::pretty_print(size_t indent, size_t column) const {
    constexpr size_t line_width = 110, max_packed_length = 36;
    std::string text = line();
    if (children_.empty() || column + text.size() < line_width)
        return text;

    const bool packs = literal_ == "[]" && std::ranges::all_of(children_, [&](const JsonValue& child) {
                           return child.line().size() <= max_packed_length;
                       });
    text = literal_.front();
    size_t used = line_width;
    for (const JsonValue& child : children_) {
        const std::string written =
            child.label() + child.pretty_print(indent + 2, indent + 2 + child.label().size());
        const bool fits = packs && used + written.size() + 2 < line_width;
        text += (fits ? " " : "\n" + std::string(indent + 2, ' ')) + written +
                (&child == &children_.back() ? "" : ",");
        used = (fits ? used : indent) + written.size() + 2;
    }
    return text + "\n" + std::string(indent, ' ') + literal_.back();
}

RandomRange RandomRange::wrapped_degrees() const {
    if (high - low > 1 && std::abs(std::remainder(high - low, 360)) < 1e-3)
        return {0, 360};
    return *this + -360 * std::floor((low + 180) / 360);
}

JsonValue RandomRange::to_json() const {
    return is_fixed() ? JsonValue(low) : JsonValue::object({{"min", low}, {"max", high}});
}

std::string RandomRange::expression(const std::string& keys) const {
    if (is_fixed())
        return format_number(low);
    return fmt::format("random({}, {}{})", format_number(low), format_number(high),
                       keys.empty() ? "" : ", " + keys);
}

std::string sum_expression(const std::vector<std::string>& terms) {
    std::string sum;
    for (const std::string& term : terms)
        if (term != "0" && !term.starts_with("0 * "))
            sum += sum.empty() ? term : term.starts_with('-') ? " - " + term.substr(1) : " + " + term;
    return sum.empty() ? "0" : sum;
}

JsonValue heading_to_direction(const std::string& heading) {
    const std::optional<double> degrees = parse_number(heading);
    if (!degrees)
        return "polar(" + heading + ")";
    const double angle = *degrees * std::numbers::pi / 180;
    return xy_vector(std::cos(angle), std::sin(angle));
}

JsonValue number_or_expression(const std::string& expression) {
    const std::optional<double> number = parse_number(expression);
    return number ? JsonValue(*number) : JsonValue(expression);
}

JsonValue linear_curve(const JsonValue& start, const JsonValue& end, bool is_random) {
    if (start == end && !is_random)
        return start;
    return JsonValue::object(
        {{"curve", JsonValue::list({JsonValue::list({0, start}), JsonValue::list({1, end})})}});
}

} // namespace mote::importing
