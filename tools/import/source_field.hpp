#pragma once

#include "format/json.hpp"

#include <map>
#include <unordered_set>

namespace mote::importing {

// The state of reading one source file. It records which values were read, so that unread ones get a warning.
struct ParseContext {
    std::shared_ptr<const Source> source;
    Diagnostics diagnostics;
    bool ignores_case = false; // Whether keys are case-insensitive.
    // Whether some number has an unambiguous decimal comma, so that 1,250 also means 1.25.
    bool uses_decimal_commas = false;
    std::unordered_set<const Json*> visited, ignored;
    std::map<size_t, std::string> decimal_commas; // Describes each such number that was read, by offset.
};

// A value in the source file, which may be absent. The accessors report an invalid value and then treat it as
// absent.
class SourceField {
public:
    SourceField(ParseContext& context, const Json& root)
        : context_(&context), json_(&root), offset_(root.offset) {}

    explicit operator bool() const { return json_ != nullptr && json_->kind != Json::Kind::null; }
    bool is(Json::Kind kind) const { return json_ != nullptr && json_->kind == kind; }

    // Returns a member of an object. If the key is repeated, the last one wins, as in the source runtimes.
    SourceField operator[](std::string_view key) const;
    std::vector<SourceField> items(size_t max_items) const;

    // Accepts a number or a numeric string, which may have a decimal comma. Returns `fallback` if the field
    // is absent.
    double number(double fallback = 0) const;
    bool flag(bool fallback = false) const;
    std::string text() const;
    const SourceField& required() const;

    // Suppresses the unread-field warning, for a field that has no effect in the source runtime.
    void ignore() const;
    // Each message completes a sentence that starts with the field's name.
    void warn(std::string_view message, std::string help) const;
    void fail(Code code, std::string_view message, std::string help) const;
    // Warns about every field under this one that was neither read nor ignored.
    void warn_about_unread_fields() const;
    // Gives one warning for all the numbers in the file that were read with a decimal comma.
    void warn_about_decimal_commas() const;

private:
    SourceField child(const Json* json, const std::string& path_segment) const;
    std::optional<double> parse_text() const;
    void find_unread(std::vector<SourceField>& found) const;

    ParseContext* context_;
    const Json* json_;
    size_t offset_;    // The position in the source text; the parent's if the field is absent.
    std::string name_; // The path, for example behaviors[2].config.min.
};

// Parses a finite decimal number with an optional sign, exponent and surrounding white space.
std::optional<double> parse_number(std::string_view text);
std::string_view trimmed(std::string_view text);

} // namespace mote::importing
