#include "format/json.hpp"

#include "format/limits.hpp"
#include "format/text.hpp"

#include <fmt/core.h>
#include <nlohmann/json.hpp>

namespace mote {
namespace {

constexpr std::string_view white_space = " \t\n";

// One past the closing quote of the string that opens at `at`.
size_t end_of_string(std::string_view text, size_t at) {
    for (++at; at < text.size() && text[at] != '"'; ++at)
        if (text[at] == '\\')
            ++at;
    return std::min(at + 1, text.size());
}

// Turns comments and trailing commas into spaces, so that offsets stay true.
// An unclosed comment is left for the parser to trip on.
std::string to_strict_json(std::string text) {
    size_t last_token = std::string::npos;
    bool comma_follows_value = false;
    for (size_t at = 0; at < text.size();) {
        const char c = text[at];
        if (c == '/' && (text[at + 1] == '/' || text[at + 1] == '*')) {
            const bool block = text[at + 1] == '*';
            const size_t close = text.find(block ? "*/" : "\n", at + 2);
            if (block && close == std::string::npos)
                break;
            const size_t end = block ? close + 2 : std::min(close, text.size());
            for (; at < end; ++at)
                text[at] = ' ';
        } else if (white_space.find(c) != std::string_view::npos) {
            ++at;
        } else {
            if ((c == ']' || c == '}') && comma_follows_value)
                text[last_token] = ' ';
            comma_follows_value = c == ',' && last_token != std::string::npos &&
                                  std::string_view("[{,:").find(text[last_token]) == std::string_view::npos;
            last_token = at;
            at = c == '"' ? end_of_string(text, at) : at + 1;
        }
    }
    return text;
}

// The parser gives no positions, so this walks the text in step with its events.
class TreeBuilder final : public nlohmann::json::json_sax_t {
public:
    TreeBuilder(std::shared_ptr<const Source> source, std::string_view text, Diagnostics& diagnostics)
        : source_(std::move(source)), text_(text), diagnostics_(diagnostics) {}

    Json root;

    bool null() override { return add_scalar(Json::Kind::null, 0); }
    bool boolean(bool value) override { return add_scalar(Json::Kind::boolean, value ? 1 : 0); }
    bool number_integer(int64_t value) override {
        return add_scalar(Json::Kind::number, static_cast<double>(value));
    }
    bool number_unsigned(uint64_t value) override {
        return add_scalar(Json::Kind::number, static_cast<double>(value));
    }
    bool number_float(double value, const std::string& /*text*/) override {
        return add_scalar(Json::Kind::number, value);
    }
    bool binary(binary_t& /*bytes*/) override { return false; }
    bool string(std::string& value) override {
        add(Json::Kind::string).text = std::move(value);
        return true;
    }
    bool key(std::string& name) override {
        key_ = std::move(name);
        key_offset_ = take_token();
        return true;
    }
    bool start_object(size_t /*size*/) override { return open(Json::Kind::object); }
    bool start_array(size_t /*size*/) override { return open(Json::Kind::array); }
    bool end_object() override { return close(); }
    bool end_array() override { return close(); }

    bool parse_error(size_t bytes_read, const std::string& /*token*/,
                     const nlohmann::json::exception& error) override {
        // The fault is in the first token that gave no event, or is a separator before it.
        const size_t last_read = std::min(bytes_read > 0 ? bytes_read - 1 : 0, text_.size());
        const size_t at = std::min(text_.find_first_not_of(" \t\n,:", cursor_), last_read);
        const auto [message, help] = explain(at, error.what());
        diagnostics_.report(Code::syntax, {source_, at, ""}, message, help);
        return false;
    }

private:
    uint32_t take_token() {
        const size_t start = text_.find_first_not_of(" \t\n,:", cursor_);
        if (text_[start] == '"')
            cursor_ = end_of_string(text_, start);
        else if (std::string_view("[]{}").find(text_[start]) != std::string_view::npos)
            cursor_ = start + 1;
        else
            cursor_ = std::min(text_.find_first_not_of("0123456789+-.eEtrufalsn", start), text_.size());
        return static_cast<uint32_t>(start);
    }

    Json& add(Json::Kind kind) {
        Json& value = open_.empty() ? root : open_.back()->children.emplace_back();
        value.kind = kind;
        value.offset = take_token();
        value.key = std::exchange(key_, {});
        value.key_offset = key_offset_;
        return value;
    }

    bool add_scalar(Json::Kind kind, double number) {
        add(kind).number = number;
        return true;
    }

    bool open(Json::Kind kind) {
        open_.push_back(&add(kind));
        if (open_.size() <= limits::json_depth)
            return true;
        diagnostics_.report(
            Code::limit_exceeded, {source_, open_.back()->offset, ""},
            fmt::format("the JSON nests deeper than the limit of {} levels", limits::json_depth),
            "Flatten it.");
        return false;
    }

    bool close() {
        take_token();
        open_.pop_back();
        return true;
    }

    // A message and a remedy, in an artist's terms where the cause can be told.
    std::pair<std::string, std::string> explain(size_t at, std::string_view complaint) const {
        const std::string_view rest = text_.substr(at);
        const auto starts_with = [&](std::initializer_list<std::string_view> starts) {
            return std::any_of(starts.begin(), starts.end(),
                               [&](auto start) { return rest.starts_with(start); });
        };
        const auto says = [&](std::string_view words) {
            return complaint.find(words) != std::string_view::npos;
        };
        const auto is_digit = [&](size_t i) {
            return i < text_.size() && text_[i] >= '0' && text_[i] <= '9';
        };

        if (text_.find_first_not_of(white_space) == std::string_view::npos)
            return {"the file is empty", R"(The smallest effect is {"emitters": [{"rate": 50}]}.)"};
        if (rest.empty())
            return {"the file ends before the JSON does", "Close every { and [, or save the file again."};
        if (starts_with({"/*"}))
            return {"this comment is never closed", "End it with */."};
        if (starts_with({"<<<<<<<", "=======", ">>>>>>>"}))
            return {"a merge conflict marker is left in the file", "Resolve the conflict."};
        if (starts_with({"“", "”", "„", "‘", "’", "'"}))
            return {"JSON does not take single or typographic quotes", "Use straight double quotes: \"."};
        if (starts_with({"\u00A0", "\u202F", "\u3000"}))
            return {"this is a non-breaking or wide space", "Replace it with an ordinary space."};
        if (at >= 2 && is_digit(at) && text_[at - 1] == ',' && is_digit(at - 2))
            return {"this number has a comma in it",
                    "Write decimals with a point and no separators: 1500.5."};
        if (says("number overflow"))
            return {"this number is too large", "Use a smaller one."};
        if (says("invalid string")) {
            if (says("backslash") || says("\\u'") || says("surrogate"))
                return {"this text has an invalid escape", R"(Write a backslash as \\, or use / in paths.)"};
            return {"this text is not closed on its line, or holds a control character",
                    R"(End it with ", and write a tab as \t.)"};
        }
        if (starts_with({".", "+"}) || says("invalid number"))
            return {"this is not a JSON number", "Write numbers like 0.5, -2 or 1e3."};

        const std::string unexpected =
            "unexpected " + in_quotes(rest.substr(0, rest.find_first_of(" \t\n,:]}", 1)));
        if (says("expected end of input"))
            return {unexpected + " after the end of the JSON", "Remove it, or look for a } too many above."};
        if (says("expected string literal"))
            return {unexpected, "A key belongs here, in double quotes."};
        if (says("expected ':'"))
            return {unexpected, "A colon belongs after the key."};
        if (says("expected ']'") || says("expected '}'"))
            return {unexpected,
                    fmt::format("Put a comma or a {} before it.", says("expected ']'") ? ']' : '}')};
        return {unexpected, "A value belongs here; text, colours and expressions go in double quotes."};
    }

    std::shared_ptr<const Source> source_;
    std::string_view text_;
    Diagnostics& diagnostics_;
    std::vector<Json*> open_;
    std::string key_;
    uint32_t key_offset_ = 0;
    size_t cursor_ = 0;
};

} // namespace

const Json* Json::find(std::string_view member) const {
    if (kind == Kind::object)
        for (const Json& child : children)
            if (child.key == member)
                return &child;
    return nullptr;
}

std::optional<Json> parse_json(const std::shared_ptr<const Source>& source, Diagnostics& diagnostics) {
    const std::string text = to_strict_json(source->text());
    // The parser would take a zero byte for the end of the file, and a second mark for none.
    if (const size_t at = text.starts_with("\uFEFF") ? 0 : text.find('\0'); at != std::string::npos) {
        diagnostics.report(Code::syntax, {source, at, ""}, "the file holds bytes that are not text",
                           "Save it again as UTF-8 text.");
        return {};
    }
    TreeBuilder builder(source, text, diagnostics);
    if (!nlohmann::json::sax_parse(text, &builder))
        return {};
    return std::move(builder.root);
}

std::string json_string(std::string_view text) {
    return nlohmann::json(text).dump(-1, ' ', false, nlohmann::json::error_handler_t::replace);
}

} // namespace mote
