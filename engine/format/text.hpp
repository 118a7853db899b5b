#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace mote {

// Returns UTF-8 with LF line ends. Takes UTF-8, UTF-16 or UTF-32, with or without a byte-order mark;
// bytes that are none of those are read as Windows-1252. `doubts` gets the offsets in the result, in order,
// at which that was probably not what the writer meant.
std::string decode_text(std::string_view bytes, std::vector<uint32_t>* doubts = nullptr);

struct Encoding {
    size_t unit_size = 1; // In bytes.
    bool big_endian = false;
};
Encoding encoding_of(std::string_view bytes);
char32_t code_unit_at(std::string_view bytes, size_t offset, Encoding encoding);

size_t count_characters(std::string_view utf8);
inline bool is_continuation_byte(char byte) { return (static_cast<unsigned char>(byte) & 0xC0U) == 0x80U; }

// Replaces what a terminal would obey (control and bidirectional characters) and invalid UTF-8 with U+FFFD.
std::string printable(std::string_view text);

// A user's text as a message shows it: in quotes, printable, and cut short if it is long.
std::string in_quotes(std::string_view text);

std::string lower_case(std::string text); // Of ASCII letters.
std::string join(const std::vector<std::string>& words, std::string_view separator = ", ");
std::string format_count(uint64_t count, std::string_view noun); // "1 file", "2 files"

// The candidate that `word` is most likely a misspelling of.
std::optional<std::string> closest_word(std::string_view word, const std::vector<std::string>& candidates);

// The candidate that means what `word` does in other tools, or else the closest.
std::optional<std::string> likely_word(std::string_view word, const std::vector<std::string>& candidates);
// The same, without allowing for slips of the finger.
std::optional<std::string> synonym_of(std::string_view word, const std::vector<std::string>& candidates);

// A remedy for an unknown word: the likely one, or else the list to choose from.
std::string suggest(std::string_view word, const std::vector<std::string>& candidates);

// The keys of a sorted map around where `word` would stand: all of a small one. Comparing a word with these
// takes no longer for a huge one.
template <class Map>
std::vector<std::string> nearby_keys(const Map& map, const std::string& word) {
    constexpr size_t reach = 128;
    auto entry = map.lower_bound(word);
    for (size_t i = 0; entry != map.begin() && (i < reach || map.size() <= 2 * reach); ++i)
        --entry;
    std::vector<std::string> keys;
    for (; entry != map.end() && keys.size() < 2 * reach; ++entry)
        keys.push_back(entry->first);
    return keys;
}

// FNV-1a. Random streams are named by it, so a change would reshuffle every effect.
uint32_t hash_text(std::string_view text, uint32_t seed = 0);

} // namespace mote
