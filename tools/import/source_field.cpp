#include "import/source_field.hpp"

#include "format/limits.hpp"
#include "format/text.hpp"
#include "import/decimal_comma.hpp"

#include <fmt/core.h>

#include <charconv>
#include <cmath>

namespace mote::importing {
namespace {

constexpr size_t max_unread_warnings = 100;

} // namespace

std::string_view trimmed(std::string_view text) {
    for (size_t before = 0; before != text.size();) {
        before = text.size();
        for (const std::string_view space : {" ", "\t", "\n", "\u00A0"}) {
            text.remove_prefix(text.starts_with(space) ? space.size() : 0);
            text.remove_suffix(text.ends_with(space) ? space.size() : 0);
        }
    }
    return text;
}

std::optional<double> parse_number(std::string_view text) {
    text = trimmed(text);
    text.remove_prefix(text.starts_with('+') && !text.starts_with("+-") ? 1 : 0);
    double number = 0;
    const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), number);
    if (error != std::errc() || end != text.data() + text.size() || !std::isfinite(number))
        return {};
    return number;
}

SourceField SourceField::child(const Json* json, const std::string& path_segment) const {
    SourceField field = *this;
    field.json_ = json;
    field.name_ += (name_.empty() || path_segment.starts_with('[') ? "" : ".") + path_segment;
    if (json != nullptr) {
        field.offset_ = json->offset;
        context_->visited.insert(json);
    }
    return field;
}

SourceField SourceField::operator[](std::string_view key) const {
    const Json* found = nullptr;
    if (is(Json::Kind::object)) {
        for (const Json& member : json_->children)
            if (member.key == key || (context_->ignores_case && member.key.size() == key.size() &&
                                      lower_case(member.key) == lower_case(std::string(key))))
                found = &member;
    } else if (*this) {
        fail(Code::wrong_type, "is not an object", "Write its keys and values between { and }.");
    }
    return child(found, found != nullptr ? found->key : std::string(key));
}

std::vector<SourceField> SourceField::items(size_t max_items) const {
    std::vector<SourceField> items;
    if (*this && !is(Json::Kind::array))
        fail(Code::wrong_type, "is not a list", "Write its items between [ and ].");
    else if (*this && json_->children.size() > max_items)
        fail(Code::limit_exceeded, fmt::format("has more than the limit of {} items", max_items),
             "Shorten it.");
    else if (*this)
        for (const Json& item : json_->children)
            items.push_back(child(&item, fmt::format("[{}]", items.size())));
    return items;
}

std::optional<double> SourceField::parse_text() const {
    const std::optional<CommaNumber> number = parse_decimal_comma(json_->text);
    if (!number)
        return parse_number(json_->text);
    if (number->is_ambiguous && !context_->uses_decimal_commas) {
        std::string whole(trimmed(json_->text));
        std::erase(whole, ',');
        fail(Code::wrong_type,
             "is " + in_quotes(json_->text) + ", in which the comma could separate decimals or thousands",
             fmt::format("Write {} or {}.", number->value, whole));
    } else {
        context_->decimal_commas[offset_] =
            fmt::format("{} is {}, which has a decimal comma and counts as {}", in_quotes(name_),
                        in_quotes(json_->text), number->value);
    }
    return number->value;
}

double SourceField::number(double fallback) const {
    if (!*this)
        return fallback;
    const bool is_text = is(Json::Kind::string);
    if (is_text && trimmed(json_->text).empty()) {
        warn(fmt::format("is empty, and counts as {}", fallback), "Give it a number.");
        return fallback;
    }
    const std::optional<double> number = is_text ? parse_text()
                                         : is(Json::Kind::number) || is(Json::Kind::boolean)
                                             ? std::optional(json_->number)
                                             : std::nullopt;
    if (number && std::abs(*number) <= limits::max_magnitude)
        return *number;
    if (number)
        fail(Code::out_of_range, fmt::format("is over the limit of ±{}", limits::max_magnitude),
             "Use a smaller number.");
    else
        fail(Code::wrong_type,
             is_text ? "is " + in_quotes(json_->text) + ", not a number" : "is not a number",
             "Write numbers like 0.5, -2 or 1e3: with a point, and no separators or units.");
    return fallback;
}

bool SourceField::flag(bool fallback) const {
    const std::string word = is(Json::Kind::string) ? lower_case(std::string(trimmed(json_->text))) : "";
    if (word == "true" || word == "yes" || word == "false" || word == "no")
        return word == "true" || word == "yes";
    if (word.empty() || parse_number(word) || parse_decimal_comma(word))
        return number(fallback ? 1 : 0) != 0;
    fail(Code::wrong_type, "is neither true nor false", "Write true or false.");
    return fallback;
}

std::string SourceField::text() const {
    if (is(Json::Kind::string))
        return std::string(trimmed(json_->text));
    if (*this)
        fail(Code::wrong_type, "is not a string", "Put it in quotes.");
    return "";
}

const SourceField& SourceField::required() const {
    if (!*this)
        fail(Code::missing_key, "is missing", "Add it, or export the effect again.");
    return *this;
}

void SourceField::ignore() const { context_->ignored.insert(json_); }

// The code only selects the severity: `mote import` does not print the codes of warnings.
void SourceField::warn(std::string_view message, std::string help) const {
    fail(Code::no_effect, message, std::move(help));
}

void SourceField::fail(Code code, std::string_view message, std::string help) const {
    context_->diagnostics.report(code, {context_->source, offset_, ""},
                                 fmt::format("{} {}", name_.empty() ? "the file" : in_quotes(name_), message),
                                 std::move(help));
}

void SourceField::find_unread(std::vector<SourceField>& found) const {
    for (size_t i = 0; i < json_->children.size() && found.size() <= max_unread_warnings; ++i) {
        const Json& member = json_->children[i];
        if (context_->ignored.contains(&member))
            continue;
        const bool was_visited = context_->visited.contains(&member);
        const SourceField field = child(&member, is(Json::Kind::array) ? fmt::format("[{}]", i) : member.key);
        if (was_visited)
            field.find_unread(found);
        else
            found.push_back(field);
    }
}

void SourceField::warn_about_decimal_commas() const {
    if (context_->decimal_commas.empty())
        return;
    const auto& [offset, message] = *context_->decimal_commas.begin();
    const size_t count = context_->decimal_commas.size();
    context_->diagnostics.report(
        Code::no_effect, {context_->source, offset, ""},
        count > 1 ? fmt::format("{}; {} numbers in the file are read this way", message, count) : message,
        "Write decimals with a point. The source's own runtime may have read the number differently.");
}

void SourceField::warn_about_unread_fields() const {
    std::vector<SourceField> unread;
    find_unread(unread);
    for (size_t i = 0; i < unread.size(); ++i)
        unread[i].warn(
            i < max_unread_warnings ? "is not imported: the key is unknown or repeated"
                                    : "is not imported, and the fields after it are not checked",
            "Check its spelling. If your game's own code reads it, add that to the result by hand.");
}

} // namespace mote::importing
