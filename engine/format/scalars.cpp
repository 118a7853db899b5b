#include "format/scalars.hpp"

#include "format/limits.hpp"
#include "format/text.hpp"
#include "format/unicode.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cassert>
#include <charconv>
#include <cmath>

namespace mote {
namespace {

bool read_numbers(const Node& node, const NumberRange& allowed, double* out) {
    bool valid = true;
    for (size_t i = 0; i < node.size(); ++i)
        valid &= read_number(node[i], allowed, out[i]);
    return valid;
}

bool read_hex_color(const Node& node, Color& out) {
    assert(node.json->text.starts_with('#'));
    const std::string_view digits = std::string_view(node.json->text).substr(1);
    const size_t length = digits.size();
    if ((length != 3 && length != 4 && length != 6 && length != 8) ||
        digits.find_first_not_of("0123456789abcdefABCDEF") != std::string_view::npos)
        return node.fail(Code::bad_color, in_quotes(node.json->text) + " is not a colour",
                         R"(Write 3, 4, 6 or 8 hex digits, like "#f80" or "#ff880080".)");
    const size_t width = length > 4 ? 2 : 1;
    out = {0, 0, 0, 1};
    for (size_t channel = 0; channel < length / width; ++channel) {
        const char* first = digits.data() + channel * width;
        int value = 0;
        std::from_chars(first, first + width, value, 16);
        const double encoded = value / (width == 2 ? 255.0 : 15.0);
        out[channel] = channel < 3 ? srgb_to_linear(encoded) : encoded;
    }
    return true;
}

bool is_hex(const Node& node) { return node.is(Json::Kind::string) && node.json->text.starts_with('#'); }

} // namespace

double srgb_to_linear(double encoded) {
    return encoded <= 0.04045 ? encoded / 12.92 : std::pow((encoded + 0.055) / 1.055, 2.4);
}

double linear_to_srgb(double linear) {
    return linear <= 0.0031308 ? linear * 12.92 : 1.055 * std::pow(linear, 1 / 2.4) - 0.055;
}

std::string describe(const NumberRange& range) {
    const bool has_min = std::isfinite(range.min), has_max = std::isfinite(range.max);
    if (has_min && has_max)
        return range.excludes_min ? fmt::format("above {} and at most {}", range.min, range.max)
                                  : fmt::format("from {} to {}", range.min, range.max);
    if (has_min)
        return fmt::format("{} {}", range.excludes_min ? "above" : "at least", range.min);
    return has_max ? fmt::format("at most {}", range.max) : "";
}

bool read_boolean(const Node& node, bool& out) {
    if (!node.is(Json::Kind::boolean))
        return node.fail_expecting("true or false", "Write true or false, without quotes.");
    out = node.json->number != 0;
    return true;
}

bool read_text(const Node& node, std::string& out) {
    if (!node.is(Json::Kind::string))
        return node.fail_expecting("a string", "Put the value in double quotes.");
    out = node.json->text;
    return true;
}

bool read_name(const Node& node, std::string& out) {
    if (!read_text(node, out))
        return false;
    out = to_nfc(out);
    return true;
}

bool read_number(const Node& node, const NumberRange& allowed, double& out) {
    if (!node.is(Json::Kind::number))
        return node.fail_expecting("a number",
                                   "Write a constant number, without quotes. This field cannot vary.");
    const double number = node.json->number;
    if (number < allowed.min || number > allowed.max || (allowed.excludes_min && number == allowed.min))
        return node.fail(
            Code::out_of_range,
            fmt::format("{} is out of range: the value must be {}", number, describe(allowed)),
            "Use a number " + describe(allowed) +
                (number == -1 ? R"(. For no limit, omit the key, or set a lifetime to "infinite".)" : "."));
    if (std::abs(number) > limits::max_magnitude)
        return node.fail(Code::out_of_range, fmt::format("{} is too large", number),
                         fmt::format("Use a number within the limit of ±{}.", limits::max_magnitude));
    out = number;
    return true;
}

bool read_integer(const Node& node, const NumberRange& allowed, double& out) {
    if (node.is(Json::Kind::number) && node.json->number != std::floor(node.json->number))
        return node.fail_expecting("an integer", "Round the number.");
    return read_number(node, allowed, out);
}

bool read_choice(const Node& node, const std::vector<std::string>& choices, size_t& out) {
    if (!node.is(Json::Kind::string))
        return node.fail_expecting("a string", suggest("", choices));
    const auto found = std::find(choices.begin(), choices.end(), node.json->text);
    if (found == choices.end())
        return node.fail(Code::unknown_choice,
                         fmt::format("{} is not a valid option {}", in_quotes(node.json->text),
                                     node.json->key.empty() ? "here" : "for " + in_quotes(node.json->key)),
                         suggest(node.json->text, choices));
    out = static_cast<size_t>(found - choices.begin());
    return true;
}

bool read_vector(const Node& node, const NumberRange& allowed, Vector3& out) {
    Vector3 vector{};
    if (node.is(Json::Kind::number)) {
        if (!read_number(node, allowed, vector[0]))
            return false;
        vector.fill(vector[0]);
    } else if (!node.is(Json::Kind::array) || node.size() != 3) {
        return node.fail_expecting("three numbers", "Write [x, y, z]. This field cannot vary.");
    } else if (!read_numbers(node, allowed, vector.data())) {
        return false;
    }
    out = vector;
    return true;
}

bool read_int2(const Node& node, const NumberRange& allowed, Int2& out) {
    if (!node.is(Json::Kind::array) || node.size() != 2)
        return node.fail_expecting("two integers", "Write them like [8, 4].");
    double first = 0, second = 0;
    const bool first_valid = read_integer(node[0], allowed, first);
    if (!read_integer(node[1], allowed, second) || !first_valid)
        return false;
    out = {static_cast<int>(first), static_cast<int>(second)};
    return true;
}

bool read_color(const Node& node, Color& out) {
    if (is_hex(node))
        return read_hex_color(node, out);
    if (!node.is(Json::Kind::array) || node.size() < 3 || node.size() > 4)
        return node.fail_expecting("a colour", R"(Write "#ff8800", or linear [r, g, b] or [r, g, b, a].)");
    Color color{0, 0, 0, 1};
    if (!read_numbers(node, {.min = 0}, color.data()))
        return false;
    check_color_list(node);
    out = color;
    return true;
}

void check_color_scale(std::span<const double> parts, const SourceLocation& location,
                       Diagnostics& diagnostics) {
    assert(parts.size() == 3 || parts.size() == 4);
    constexpr double max_plausible_hdr = 48; // Integers up to this are common in emissive HDR colours.
    const auto is_byte = [](double part) { return part >= 0 && part <= 255 && part == std::floor(part); };
    const bool has_byte_alpha = parts.size() > 3 && parts[3] > max_plausible_hdr && is_byte(parts[3]);
    const bool has_byte_rgb = std::all_of(parts.begin(), parts.begin() + 3, is_byte) &&
                              std::max({parts[0], parts[1], parts[2]}) > max_plausible_hdr;
    if (!has_byte_rgb && !has_byte_alpha)
        return;
    std::string hex = "#";
    for (size_t i = 0; has_byte_rgb && i < parts.size(); ++i)
        hex += fmt::format(
            "{:02x}", std::lround(std::clamp(i < 3 || parts[i] > 1 ? parts[i] : parts[i] * 255, 0.0, 255.0)));
    diagnostics.report(
        Code::suspicious_color, location,
        "this colour seems to use the range 0 to 255, but a list uses 0 to 1",
        has_byte_rgb
            ? fmt::format(R"(Write "{}". If this brightness is intended, allow "suspicious_color".)", hex)
            : fmt::format("Write the alpha as {:.2g}.", parts[3] / 255));
}

void check_color_list(const Node& node) {
    std::vector<double> parts;
    for (const Json& part : node.json->children)
        parts.push_back(part.kind == Json::Kind::number ? part.number : 0.5);
    if (parts.size() == 4 && node.json->children[3].kind != Json::Kind::number)
        parts.pop_back();
    if (parts.size() == 4 && node.seems_to_have_decimal_comma())
        node.fail(Code::suspicious_color, "this colour may be three numbers, one with a decimal comma",
                  "If it is four numbers, put a space after each comma.");
    else
        check_color_scale(parts, node.location, *node.diagnostics);
}

void check_has_direction(const VectorValue& value, Diagnostics& diagnostics) {
    assert(value);
    const ValueForm& form = *value.form;
    if (form.kind == ValueForm::Kind::constant && form.numbers[0] != 0)
        diagnostics.report(Code::suspicious_value, form.location,
                           "a single number sets X, Y and Z, so this vector points diagonally",
                           fmt::format("Write it like [0, {}, 0].", form.numbers[0]));
}

bool read_constant(const Node& node, Constant& out) {
    std::vector<double> components(1);
    if (is_hex(node)) {
        Color color{};
        if (!read_hex_color(node, color))
            return false;
        components.assign(color.begin(), color.end());
    } else if (node.is(Json::Kind::number) || node.is(Json::Kind::boolean)) {
        components[0] = node.json->number;
        if (node.is(Json::Kind::number) && !read_number(node, {}, components[0]))
            return false;
    } else if (node.is(Json::Kind::array) && node.size() >= 2 && node.size() <= 4) {
        components.resize(node.size());
        if (!read_numbers(node, {}, components.data()))
            return false;
    } else {
        return node.fail_expecting("a number, a vector or a colour",
                                   R"(Write it like 2, [0, 1, 0] or "#ff8800".)");
    }
    out = {std::move(components), is_hex(node)};
    return true;
}

} // namespace mote
