#pragma once

#include <string>
#include <string_view>

// Explains and repairs JSON syntax errors. In every `text` here, comments have been replaced with spaces.
namespace mote {

struct ErrorText {
    std::string message, help;
};

// Describes the syntax error at byte `at` for a non-programmer. `parser_message` is nlohmann::json's message.
ErrorText explain_syntax_error(std::string_view text, size_t at, std::string_view parser_message);

// Repairs a decimal comma or the wrong kind of quotes at byte `at` without changing any offsets. Returns
// false if there is no obvious repair.
bool repair_syntax_error(std::string& text, size_t at, bool is_in_object);

// Returns the offset just past the JSON token that starts at `at`.
size_t end_of_token(std::string_view text, size_t at);

// Returns whether a key and its colon start at `at`. The key may be a word without quotes.
bool starts_member(std::string_view text, size_t at);
// Returns whether a value that is not a key starts at `at`.
bool starts_list_item(std::string_view text, size_t at);

} // namespace mote
