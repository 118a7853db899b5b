#include "format/json.hpp"

#include "format/json_errors.hpp"
#include "format/limits.hpp"
#include "format/text.hpp"

#include <fmt/core.h>
#include <nlohmann/json.hpp>

#include <charconv>

namespace mote {
namespace {

constexpr std::string_view white_space = " \t\n";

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

struct ParseFault {
    Code code;
    SourceLocation location;
    Explanation explanation;
    bool is_in_object = false;
};

// The parser gives no positions, so this walks the text in step with its events.
class TreeBuilder final : public nlohmann::json::json_sax_t {
public:
    TreeBuilder(std::shared_ptr<const Source> source, std::string_view text)
        : source_(std::move(source)), text_(text) {}

    Json root;
    std::optional<ParseFault> fault;
    std::optional<SourceLocation> doubtful_text; // The first; in a comment, a wrong code page does no harm.

    bool null() override { return add_scalar(Json::Kind::null, 0); }
    bool boolean(bool value) override { return add_scalar(Json::Kind::boolean, value ? 1 : 0); }
    bool number_integer(int64_t value) override {
        return add_scalar(Json::Kind::number, static_cast<double>(value));
    }
    bool number_unsigned(uint64_t value) override {
        return add_scalar(Json::Kind::number, static_cast<double>(value));
    }
    bool number_float(double value, const std::string& /*text*/) override {
        // The parser's own reading goes through the C locale, which a host may have set.
        const size_t start = text_.find_first_not_of(" \t\n,:", cursor_);
        std::from_chars(text_.data() + start, text_.data() + text_.size(), value);
        return add_scalar(Json::Kind::number, value);
    }
    bool binary(binary_t& /*bytes*/) override { return false; }
    bool string(std::string& value) override {
        Json& added = add(Json::Kind::string);
        added.text = std::move(value);
        const auto doubt = std::lower_bound(source_->doubts().begin(), source_->doubts().end(), added.offset);
        if (!doubtful_text && doubt != source_->doubts().end() && *doubt < cursor_)
            doubtful_text = place_at(*doubt, true);
        return is_within_limits(added);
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
        fault = {Code::syntax, place_at(at, false), explain_syntax_error(text_, at, error.what()),
                 !open_.empty() && open_.back()->kind == Json::Kind::object};
        if (const char closing = fault->is_in_object ? '}' : ']';
            !open_.empty() && key_.empty() && text_.substr(at).starts_with(closing == '}' ? ']' : '}') &&
            text_[text_.find_last_not_of(white_space, at - 1)] != ',') {
            const std::string& whole = source_->text();
            fault->explanation.help = fmt::format(
                "The {} on line {} is still open: put a {} before this, or in its place.",
                whole[open_.back()->offset],
                1 + std::count(whole.begin(), whole.begin() + open_.back()->offset, '\n'), closing);
        }
        if (!key_.empty())
            fault->location.pointer += '/' + pointer_token(key_);
        return false;
    }

private:
    // Its pointer is that of the innermost open list or object, or of the last value in that.
    SourceLocation place_at(size_t offset, bool is_in_last_value) const {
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
            fault = {Code::limit_exceeded,
                     place_at(added.offset, false),
                     {fmt::format("the JSON nests deeper than the limit of {} levels", limits::json_depth),
                      "Flatten it."}};
        else if (++values_ > limits::json_values)
            fault = {Code::limit_exceeded,
                     place_at(added.offset, false),
                     {fmt::format("the file has more values than the limit of {}", limits::json_values),
                      "Shorten its lists, or write an expression in their place."}};
        return !fault;
    }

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
        Json& added = add(kind);
        added.number = number;
        return is_within_limits(added);
    }

    bool open(Json::Kind kind) {
        open_.push_back(&add(kind));
        return is_within_limits(*open_.back());
    }

    bool close() {
        take_token();
        open_.pop_back();
        return true;
    }

    std::shared_ptr<const Source> source_;
    std::string_view text_;
    std::vector<Json*> open_;
    std::string key_;
    uint32_t key_offset_ = 0;
    size_t cursor_ = 0, values_ = 0;
};

// After a wrong guess at a slip, later faults would be cascades. So those are told only if the whole then
// parses.
std::optional<Json> parse_mending(const std::shared_ptr<const Source>& source, size_t most_slips,
                                  Diagnostics& diagnostics) {
    std::string text = to_strict_json(source->text());
    // The parser would take a zero byte for the end of the file, and a second mark for none.
    if (const size_t at = text.starts_with("\uFEFF") ? 0 : text.find('\0'); at != std::string::npos) {
        diagnostics.report(Code::syntax, {source, at, ""}, "the file holds bytes that are not text",
                           "Save it again as UTF-8 text.");
        return {};
    }
    const auto report = [&](const ParseFault& fault) {
        diagnostics.report(fault.code, fault.location, fault.explanation.message, fault.explanation.help);
    };
    for (std::vector<ParseFault> faults;;) {
        TreeBuilder builder(source, text);
        if (nlohmann::json::sax_parse(text, &builder)) {
            std::for_each(faults.begin(), faults.end(), report);
            if (builder.doubtful_text)
                diagnostics.report(
                    Code::ambiguous_encoding, *builder.doubtful_text,
                    "this text is not valid Unicode, and does not look like Windows-1252, so it may be "
                    "garbled",
                    "Open the file in the code page that it was written in, and save it as UTF-8.");
            return std::move(builder.root);
        }
        const ParseFault& fault = faults.emplace_back(builder.fault.value());
        if (faults.size() > most_slips || fault.code != Code::syntax ||
            !mend_slip(text, fault.location.offset, fault.is_in_object)) {
            report(faults.front());
            return {};
        }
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
    return parse_mending(source, 0, diagnostics);
}

std::optional<Json> parse_json_past_slips(const std::shared_ptr<const Source>& source,
                                          Diagnostics& diagnostics) {
    // Each slip costs another pass.
    constexpr size_t most_slips = 32;
    return parse_mending(
        source, std::min(most_slips, limits::effect_file_bytes / (source->text().size() + 1)), diagnostics);
}

std::string json_string(std::string_view text) {
    return nlohmann::json(text).dump(-1, ' ', false, nlohmann::json::error_handler_t::replace);
}

} // namespace mote
