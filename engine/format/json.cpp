#include "format/json.hpp"

#include "format/json_errors.hpp"
#include "format/limits.hpp"
#include "format/text.hpp"

#include <fmt/core.h>
#include <nlohmann/json.hpp>

#include <algorithm>
#include <cassert>
#include <charconv>

namespace mote {
namespace {

constexpr std::string_view white_space = " \t\n";

// Replaces comments and trailing commas with spaces, which preserves byte offsets. An unclosed comment is
// left in place so that the parser reports it.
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
            at = c == '"' ? end_of_token(text, at) : at + 1;
        }
    }
    return text;
}

// Returns `text` with a comma inserted at each of the ascending `offsets`.
std::string with_commas(std::string text, std::span<const size_t> offsets) {
    assert(std::ranges::is_sorted(offsets));
    for (size_t i = 0; i < offsets.size(); ++i)
        text.insert(offsets[i] + i, 1, ',');
    return text;
}

struct ParseError {
    Code code;
    SourceLocation location;
    ErrorText text;
    bool is_in_object = false;
    bool is_missing_comma = false;
};

// Builds a `Json` tree from SAX events. nlohmann::json reports no positions, so a cursor advances through the
// text by one token for each event.
class TreeBuilder final : public nlohmann::json::json_sax_t {
public:
    // The parser reads `with_commas(text, inserted_commas)`, while all offsets here refer to `text`.
    TreeBuilder(std::shared_ptr<const Source> source, std::string_view text,
                std::span<const size_t> inserted_commas)
        : source_(std::move(source)), text_(text), inserted_commas_(inserted_commas) {}

    Json root;
    std::optional<ParseError> error;
    // The first string that may be garbled. Comments are ignored, because a wrong code page is harmless
    // there.
    std::optional<SourceLocation> ambiguous_text;

    bool null() override { return add_scalar(Json::Kind::null, 0); }
    bool boolean(bool value) override { return add_scalar(Json::Kind::boolean, value ? 1 : 0); }
    bool number_integer(int64_t value) override {
        return add_scalar(Json::Kind::number, static_cast<double>(value));
    }
    bool number_unsigned(uint64_t value) override {
        return add_scalar(Json::Kind::number, static_cast<double>(value));
    }
    bool number_float(double value, const std::string& /*text*/) override {
        // Parse the number again, because nlohmann::json depends on the C locale, which the host may have
        // changed.
        const size_t start = text_.find_first_not_of(" \t\n,:", cursor_);
        std::from_chars(text_.data() + start, text_.data() + text_.size(), value);
        return add_scalar(Json::Kind::number, value);
    }
    bool binary(binary_t& /*bytes*/) override { return false; }
    bool string(std::string& value) override {
        Json& added = add(Json::Kind::string);
        added.text = std::move(value);
        const auto ambiguous = std::lower_bound(source_->ambiguous_offsets().begin(),
                                                source_->ambiguous_offsets().end(), added.offset);
        if (!ambiguous_text && ambiguous != source_->ambiguous_offsets().end() && *ambiguous < cursor_)
            ambiguous_text = location_at(*ambiguous, true);
        return is_within_limits(added);
    }
    bool key(std::string& name) override {
        key_ = std::move(name);
        has_key_ = true;
        key_offset_ = take_token();
        return true;
    }
    bool start_object(size_t /*size*/) override { return open(Json::Kind::object); }
    bool start_array(size_t /*size*/) override { return open(Json::Kind::array); }
    bool end_object() override { return close(); }
    bool end_array() override { return close(); }

    bool parse_error(size_t bytes_read, const std::string& /*token*/,
                     const nlohmann::json::exception& exception) override {
        const bool is_in_object = !open_.empty() && open_.back()->kind == Json::Kind::object;
        const size_t next = text_.find_first_not_of(white_space, cursor_);
        const bool follows_item = !open_.empty() && !open_.back()->children.empty() && !has_key_ &&
                                  !std::ranges::binary_search(inserted_commas_, cursor_);
        if (follows_item && (is_in_object ? starts_member(text_, next) : starts_list_item(text_, next))) {
            error = missing_comma(is_in_object);
            return false;
        }

        // The error is in the first token that produced no event, or in a separator before that token.
        assert(bytes_read > inserted_commas_.size());
        const size_t last_read = std::min(bytes_read - inserted_commas_.size() - 1, text_.size());
        const size_t at = std::min(text_.find_first_not_of(" \t\n,:", cursor_), last_read);
        error = {Code::syntax, location_at(at, false), explain_syntax_error(text_, at, exception.what()),
                 is_in_object};
        if (!open_.empty() && !has_key_ && at == next) {
            const char opening = is_in_object ? '{' : '[', closing = is_in_object ? '}' : ']';
            const std::string still_open = fmt::format("The {} on line {} is still open.", opening,
                                                       source_->position(open_.back()->offset).line);
            if (text_[at] == (is_in_object ? ']' : '}'))
                error->text.help = fmt::format(
                    "{} Add a {} before this bracket, or replace this bracket with it.", still_open, closing);
            else if (!is_in_object && follows_item && starts_member(text_, at))
                error->text.help = still_open + " Add a ] and a comma before this key.";
        }
        if (has_key_)
            error->location.pointer += '/' + pointer_token(key_);
        return false;
    }

private:
    // The error is located where the comma belongs: just after the previous value, before any comment.
    ParseError missing_comma(bool is_in_object) const {
        std::string_view previous = text_.substr(token_start_, cursor_ - token_start_);
        if (previous.starts_with('"'))
            previous = previous.substr(1, previous.size() - 2);
        const Source::Position position = source_->position(cursor_);
        return {.code = Code::syntax,
                .location = location_at(cursor_, false),
                .text = {is_in_object ? "a comma is missing before the next key"
                                      : "a comma is missing before the next item of the list",
                         fmt::format("Add the missing comma after {}, at line {}, column {}.",
                                     in_quotes(previous), position.line, position.column)},
                .is_in_object = is_in_object,
                .is_missing_comma = true};
    }

    // The result's JSON Pointer refers to the innermost open array or object, or to the last value in it.
    SourceLocation location_at(size_t offset, bool is_in_last_value) const {
        SourceLocation location{source_, offset, ""};
        for (size_t level = 0; level + (is_in_last_value ? 0 : 1) < open_.size(); ++level) {
            const Json& outer = *open_[level];
            location.pointer +=
                '/' + (outer.kind == Json::Kind::object ? pointer_token(outer.children.back().key)
                                                        : std::to_string(outer.children.size() - 1));
        }
        return location;
    }

    bool is_within_limits(const Json& added) {
        if (open_.size() > limits::json_depth)
            error = {Code::limit_exceeded,
                     location_at(added.offset, false),
                     {fmt::format("the JSON nests deeper than the limit of {} levels", limits::json_depth),
                      "Reduce the nesting."}};
        else if (++values_ > limits::json_values)
            error = {Code::limit_exceeded,
                     location_at(added.offset, false),
                     {fmt::format("the file has more values than the limit of {}", limits::json_values),
                      "Shorten the lists, or replace them with expressions."}};
        return !error;
    }

    // Advances the cursor past the token that the parser just accepted, and returns the token's offset.
    uint32_t take_token() {
        token_start_ = text_.find_first_not_of(" \t\n,:", cursor_);
        cursor_ = end_of_token(text_, token_start_);
        return static_cast<uint32_t>(token_start_);
    }

    Json& add(Json::Kind kind) {
        Json& value = open_.empty() ? root : open_.back()->children.emplace_back();
        value.kind = kind;
        value.offset = take_token();
        value.key = std::exchange(key_, {});
        value.key_offset = key_offset_;
        has_key_ = false;
        return value;
    }

    bool add_scalar(Json::Kind kind, double number) {
        Json& added = add(kind);
        added.number = number;
        return is_within_limits(added);
    }

    bool open(Json::Kind kind) {
        open_.push_back(&add(kind));
        return is_within_limits(*open_.back());
    }

    bool close() {
        assert(!open_.empty());
        take_token();
        open_.pop_back();
        return true;
    }

    std::shared_ptr<const Source> source_;
    std::string_view text_;
    std::span<const size_t> inserted_commas_;
    std::vector<Json*> open_; // The unclosed arrays and objects, outermost first.
    std::string key_;
    bool has_key_ = false; // A key has been read, but not its value.
    uint32_t key_offset_ = 0;
    size_t token_start_ = 0, cursor_ = 0; // The bounds of the last accepted token.
    size_t values_ = 0;
};

// Parses, repairing up to `max_repairs` typos. A wrong repair would cause cascading errors, so errors after
// the first are reported only if the repaired text parses.
std::optional<Json> parse_and_repair(const std::shared_ptr<const Source>& source, size_t max_repairs,
                                     Diagnostics& diagnostics) {
    std::string text = to_strict_json(source->text());
    // nlohmann::json would treat a NUL byte as the end of the file, and would skip a second byte-order mark.
    if (const size_t at = text.starts_with("\uFEFF") ? 0 : text.find('\0'); at != std::string::npos) {
        diagnostics.report(Code::syntax, {source, at, ""}, "the file contains bytes that are not text",
                           "Save it again as UTF-8 text.");
        return {};
    }
    const auto report = [&](const ParseError& error) {
        diagnostics.report(error.code, error.location, error.text.message, error.text.help);
    };
    std::vector<size_t> inserted_commas;
    for (std::vector<ParseError> errors;;) {
        TreeBuilder builder(source, text, inserted_commas);
        if (nlohmann::json::sax_parse(with_commas(text, inserted_commas), &builder)) {
            std::for_each(errors.begin(), errors.end(), report);
            if (builder.ambiguous_text)
                diagnostics.report(
                    Code::ambiguous_encoding, *builder.ambiguous_text,
                    "this string is not valid Unicode, and does not look like Windows-1252, so it may be "
                    "garbled",
                    "Open the file in the code page that it was written in, and save it as UTF-8.");
            return std::move(builder.root);
        }
        const ParseError& error = errors.emplace_back(builder.error.value());
        if (errors.size() > max_repairs || error.code != Code::syntax ||
            (!error.is_missing_comma &&
             !repair_syntax_error(text, error.location.offset, error.is_in_object))) {
            report(errors.front());
            return {};
        }
        if (error.is_missing_comma)
            inserted_commas.push_back(error.location.offset);
    }
}

} // namespace

const Json* Json::find(std::string_view member) const {
    if (kind == Kind::object)
        for (const Json& child : children)
            if (child.key == member)
                return &child;
    return nullptr;
}

std::optional<Json> parse_json(const std::shared_ptr<const Source>& source, Diagnostics& diagnostics) {
    return parse_and_repair(source, 0, diagnostics);
}

std::optional<Json> parse_json_with_recovery(const std::shared_ptr<const Source>& source,
                                             Diagnostics& diagnostics) {
    // Each repair parses the file again, so a large file gets fewer repairs.
    constexpr size_t max_repairs = 32;
    return parse_and_repair(
        source, std::min(max_repairs, limits::effect_file_bytes / (source->text().size() + 1)), diagnostics);
}

std::string json_string(std::string_view text) {
    return nlohmann::json(text).dump(-1, ' ', false, nlohmann::json::error_handler_t::replace);
}

} // namespace mote
