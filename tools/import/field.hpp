#pragma once

#include "format/json.hpp"

#include <unordered_set>

namespace mote::importing {

// One source file being read. It notes which values were asked for, so that none is lost in silence.
struct Reading {
    std::shared_ptr<const Source> source;
    Diagnostics diagnostics;
    bool ignores_case = false; // Of keys.
    std::unordered_set<const Json*> asked, settled;
};

// A value of the source file, which may be absent. A faulty one is reported, and read as if it were.
class Field {
public:
    Field(Reading& reading, const Json& root) : reading_(&reading), json_(&root), offset_(root.offset) {}

    explicit operator bool() const { return json_ != nullptr && json_->kind != Json::Kind::null; }
    bool is(Json::Kind kind) const { return json_ != nullptr && json_->kind == kind; }

    // Of a repeated key the last counts, as in the runtimes.
    Field operator[](std::string_view key) const;
    std::vector<Field> items(size_t most) const;

    // Takes a number in quotes too.
    double number(double fallback = 0) const;
    bool flag(bool fallback = false) const;
    std::string text() const;
    const Field& required() const;

    // For what does nothing in the source's own runtime.
    void ignore() const;
    // Each message completes a sentence that starts with the field's name.
    void warn(std::string_view message, std::string help) const;
    void fail(Code code, std::string_view message, std::string help) const;
    // Of all within it that nobody asked for.
    void warn_of_the_rest() const;

private:
    Field child(const Json* json, const std::string& step) const;
    void find_unread(std::vector<Field>& found) const;

    Reading* reading_;
    const Json* json_;
    size_t offset_;    // Its parent's, if it is absent.
    std::string name_; // Such as behaviors[2].config.min.
};

// Of a finite decimal number, with any sign, exponent and space around it.
std::optional<double> parse_number(std::string_view text);
std::string_view trimmed(std::string_view text);

} // namespace mote::importing
