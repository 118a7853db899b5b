#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

namespace mote {

// Decodes UTF-8, UTF-16 or UTF-32, with or without a byte-order mark, to UTF-8 with LF line endings. Any
// other bytes are decoded as Windows-1252. `ambiguous_offsets` receives the ascending offsets in the result
// at which that fallback was probably wrong.
std::string decode_text(std::string_view bytes, std::vector<uint32_t>* ambiguous_offsets = nullptr);

struct Encoding {
    size_t unit_size = 1; // Bytes per code unit: 1, 2 or 4.
    bool big_endian = false;
};
// Detects the encoding from the byte-order mark, or from the zero bytes of the first character.
Encoding encoding_of(std::string_view bytes);
// Reads the code unit that starts at byte `offset`. The whole unit must lie inside `bytes`.
char32_t code_unit_at(std::string_view bytes, size_t offset, Encoding encoding);

// Counts Unicode code points.
size_t count_characters(std::string_view utf8);
inline bool is_continuation_byte(char byte) { return (static_cast<unsigned char>(byte) & 0xC0U) == 0x80U; }

// Replaces control characters, bidirectional overrides and invalid UTF-8 with U+FFFD, so that the text is
// safe to print on a terminal.
std::string printable(std::string_view text);

// Formats user text for a message: quoted, printable, and truncated if it is long.
std::string in_quotes(std::string_view text);

std::string lower_case(std::string text); // Converts ASCII letters only.
std::string join(const std::vector<std::string>& words, std::string_view separator = ", ");
std::string format_count(uint64_t count, std::string_view noun); // For example "1 file" or "2 files".

// Returns the candidate with the smallest edit distance to `word`, if it is close enough to be a typo.
std::optional<std::string> closest_word(std::string_view word, const std::vector<std::string>& candidates);

// Returns `synonym_of(word)` if there is one, and otherwise `closest_word(word)`.
std::optional<std::string> best_match(std::string_view word, const std::vector<std::string>& candidates);
// Returns the candidate that equals `word` apart from case and separators, or that `word` is an alias of.
std::optional<std::string> synonym_of(std::string_view word, const std::vector<std::string>& candidates);

// Returns the help text for an unknown word: "Did you mean ...?", or else the list of candidates.
std::string suggest(std::string_view word, const std::vector<std::string>& candidates);

// The names that other particle tools and languages use for one key, choice, variable or function. The
// reader never accepts an alias; it only suggests the canonical word.
struct Synonyms {
    const char* canonical;
    const char* aliases; // Space-separated; each is lower case and has no separators.
};
std::span<const Synonyms> all_synonyms();

// Returns up to 256 keys of a sorted map that are nearest to `word` in sort order. This bounds the cost of a
// suggestion for a very large map.
template <class Map>
std::vector<std::string> nearby_keys(const Map& map, const std::string& word) {
    constexpr size_t radius = 128;
    auto entry = map.lower_bound(word);
    for (size_t i = 0; entry != map.begin() && (i < radius || map.size() <= 2 * radius); ++i)
        --entry;
    std::vector<std::string> keys;
    for (; entry != map.end() && keys.size() < 2 * radius; ++entry)
        keys.push_back(entry->first);
    return keys;
}

// Computes a seeded 32-bit FNV-1a hash (Fowler, Noll and Vo). Random streams are seeded from it, so changing
// it would change the particles of every effect.
uint32_t hash_text(std::string_view text, uint32_t seed = 0);

} // namespace mote
