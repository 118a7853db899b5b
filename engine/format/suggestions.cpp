// "Did you mean".
#include "format/synonyms.hpp"
#include "format/text.hpp"

#include <algorithm>
#include <array>
#include <map>
#include <numeric>

namespace mote {
namespace {

constexpr size_t longest_compared = 64;

// Lower case without separators, so that `lifeTime` and `life-time` equal `lifetime`.
std::string fold(std::string_view word) {
    std::string folded = lower_case(std::string(word));
    std::erase_if(folded, [](char c) { return c == '_' || c == '-' || c == ' '; });
    return folded;
}

// Insertions, deletions, substitutions and swaps of neighbours.
size_t edit_distance(const std::string& a, const std::string& b) {
    std::array<std::array<uint8_t, longest_compared + 1>, 3> rows{};
    std::iota(rows[0].begin(), rows[0].end(), 0);
    for (size_t i = 1; i <= a.size(); ++i) {
        auto& row = rows[i % 3];
        const auto &previous = rows[(i + 2) % 3], &older = rows[(i + 1) % 3];
        row[0] = static_cast<uint8_t>(i);
        for (size_t j = 1; j <= b.size(); ++j) {
            int cost =
                std::min({previous[j] + 1, row[j - 1] + 1, previous[j - 1] + (a[i - 1] != b[j - 1] ? 1 : 0)});
            if (i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1])
                cost = std::min(cost, older[j - 2] + 1);
            row[j] = static_cast<uint8_t>(cost);
        }
    }
    return rows[a.size() % 3][b.size()];
}

const std::multimap<std::string_view, const char*>& our_words_by_theirs() {
    static const auto index = [] {
        std::multimap<std::string_view, const char*> words;
        for (const Synonyms& entry : all_synonyms()) {
            const std::string_view list = entry.theirs;
            for (size_t begin = 0, end = 0; begin < list.size(); begin = end + 1) {
                end = std::min(list.find(' ', begin), list.size());
                words.emplace(list.substr(begin, end - begin), entry.ours);
            }
        }
        return words;
    }();
    return index;
}

} // namespace

std::optional<std::string> closest_word(std::string_view word, const std::vector<std::string>& candidates) {
    if (word.size() > longest_compared)
        return {};
    const std::string folded = fold(word);
    std::optional<std::string> best;
    size_t best_distance = folded.size() / 3 + 1;
    for (const std::string& candidate : candidates) {
        if (candidate.size() > longest_compared)
            continue;
        const size_t distance = edit_distance(folded, fold(candidate));
        if (distance < best_distance) {
            best = candidate;
            best_distance = distance;
        }
    }
    return best;
}

std::optional<std::string> synonym_of(std::string_view word, const std::vector<std::string>& candidates) {
    if (word.size() > longest_compared)
        return {};
    const std::string folded = fold(word);
    for (const std::string& candidate : candidates)
        if (candidate.size() <= longest_compared && fold(candidate) == folded)
            return candidate;
    for (auto [entry, end] = our_words_by_theirs().equal_range(folded); entry != end; ++entry)
        if (std::find(candidates.begin(), candidates.end(), entry->second) != candidates.end())
            return entry->second;
    return {};
}

std::optional<std::string> likely_word(std::string_view word, const std::vector<std::string>& candidates) {
    const auto synonym = synonym_of(word, candidates);
    return synonym ? synonym : closest_word(word, candidates);
}

std::string suggest(std::string_view word, const std::vector<std::string>& candidates) {
    if (const auto likely = likely_word(word, candidates))
        return "Did you mean " + in_quotes(*likely) + "?";
    if (candidates.empty())
        return "There are none to choose from; remove it.";
    constexpr size_t most_listed = 48;
    std::vector<std::string> listed;
    for (size_t i = 0; i < std::min(candidates.size(), most_listed); ++i)
        listed.push_back(printable(candidates[i].substr(0, longest_compared)));
    return "Use one of: " + join(listed) + (candidates.size() > most_listed ? ", ..." : ".");
}

} // namespace mote
