#include "import/draft.hpp"

#include "format/text.hpp"
#include "import/field.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <numbers>

namespace mote::importing {

std::string short_number(double number) {
    constexpr double rounding_residue = 1e-9;
    if (std::abs(number) < rounding_residue)
        return "0";
    if (std::abs(number) >= 1e4)
        return fmt::format("{}", std::round(number));
    return fmt::format("{:.5g}", number);
}

Draft::Draft(const std::string& text) : literal_(json_string(text)) {}

Draft Draft::flag(bool value) {
    Draft draft;
    draft.literal_ = value ? "true" : "false";
    return draft;
}

Draft Draft::list(const std::vector<Draft>& items) {
    Draft draft;
    draft.literal_ = "[]";
    for (const Draft& item : items)
        if (!item.is_nothing())
            draft.parts_.push_back(item);
    return draft;
}

Draft Draft::object(const std::vector<std::pair<const char*, Draft>>& members) {
    Draft draft;
    draft.literal_ = "{}";
    for (const auto& [key, value] : members)
        draft.set(key, value);
    return draft;
}

Draft& Draft::set(const char* key, const Draft& value) {
    if (value.is_nothing())
        return *this;
    const auto found = std::ranges::find(parts_, key, &Draft::key_);
    (found == parts_.end() ? parts_.emplace_back(value) : * found = value).key_ = key;
    return *this;
}

Draft Draft::get(const char* key) const {
    const auto found = std::ranges::find(parts_, key, &Draft::key_);
    return found == parts_.end() ? Draft() : *found;
}

std::string Draft::label() const { return key_.empty() ? "" : json_string(key_) + ": "; }

std::string Draft::line() const {
    if (parts_.empty())
        return literal_;
    std::vector<std::string> parts;
    parts.reserve(parts_.size());
    for (const Draft& part : parts_)
        parts.push_back(part.label() + part.line());
    return literal_ == "{}" ? "{ " + join(parts) + " }" : "[" + join(parts) + "]";
}

std::string Draft::laid_out(size_t indent, size_t column) const {
    constexpr size_t width = 110, longest_packed = 36;
    std::string text = line();
    if (parts_.empty() || column + text.size() < width)
        return text;

    const bool packs = literal_ == "[]" && std::ranges::all_of(parts_, [&](const Draft& part) {
                           return part.line().size() <= longest_packed;
                       });
    text = literal_.front();
    size_t used = width;
    for (const Draft& part : parts_) {
        const std::string written =
            part.label() + part.laid_out(indent + 2, indent + 2 + part.label().size());
        const bool fits = packs && used + written.size() + 2 < width;
        text += (fits ? " " : "\n" + std::string(indent + 2, ' ')) + written +
                (&part == &parts_.back() ? "" : ",");
        used = (fits ? used : indent) + written.size() + 2;
    }
    return text + "\n" + std::string(indent, ' ') + literal_.back();
}

Span Span::unwound() const {
    if (high - low > 1 && std::abs(std::remainder(high - low, 360)) < 1e-3)
        return {0, 360};
    return *this + -360 * std::floor((low + 180) / 360);
}

Draft Span::draft() const { return is_fixed() ? Draft(low) : Draft::object({{"min", low}, {"max", high}}); }

std::string Span::expression(const std::string& keys) const {
    if (is_fixed())
        return short_number(low);
    return fmt::format("random({}, {}{})", short_number(low), short_number(high),
                       keys.empty() ? "" : ", " + keys);
}

std::string sum_of(const std::vector<std::string>& terms) {
    std::string sum;
    for (const std::string& term : terms)
        if (term != "0" && !term.starts_with("0 * "))
            sum += sum.empty() ? term : term.starts_with('-') ? " - " + term.substr(1) : " + " + term;
    return sum.empty() ? "0" : sum;
}

Draft direction_of(const std::string& heading) {
    const std::optional<double> degrees = parse_number(heading);
    if (!degrees)
        return "polar(" + heading + ")";
    const double angle = *degrees * std::numbers::pi / 180;
    return flat(std::cos(angle), std::sin(angle));
}

Draft value_of(const std::string& expression) {
    const std::optional<double> number = parse_number(expression);
    return number ? Draft(*number) : Draft(expression);
}

Draft ramp(const Draft& start, const Draft& end, bool is_drawn) {
    if (start == end && !is_drawn)
        return start;
    return Draft::object({{"curve", Draft::list({Draft::list({0, start}), Draft::list({1, end})})}});
}

} // namespace mote::importing
