#pragma once

#include <string>
#include <string_view>

// What people get wrong in JSON. The text has had its comments turned into spaces.
namespace mote {

struct Explanation {
    std::string message, help;
};

// In an artist's terms, where the cause can be told. `complaint` is the parser's.
Explanation explain_syntax_error(std::string_view text, size_t at, std::string_view complaint);

// Rewrites the error at `at` as what was plainly meant, moving no other byte. False if nothing plainly was.
bool mend_slip(std::string& text, size_t at, bool is_in_object);

// One past the closing quote of the string that opens at `at`.
size_t end_of_string(std::string_view text, size_t at);

} // namespace mote
