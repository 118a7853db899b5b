#include "assets/path_check.hpp"

#include "format/files.hpp"
#include "format/text.hpp"
#include "format/unicode.hpp"

#include <algorithm>

namespace mote {
namespace {

using Verdict = Spelling::Verdict;

bool is_on_disk(const std::string& from, const std::string& written) {
    std::error_code ignored;
    return exists(native_path(resolve_path(from, written)), ignored);
}

std::string with_case_swapped(std::string text) {
    for (char& c : text)
        c = static_cast<char>((c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z') ? c ^ ('a' ^ 'A') : c);
    return text;
}

// An effect is often named after its texture, but neither is a misspelling of the other.
std::optional<std::string> likely_name(const std::string& folded, const Listing& listing) {
    std::vector<std::string> names = nearby_keys(listing, folded);
    const bool has_extension = folded.find('.') != std::string::npos;
    std::erase_if(names, [&](const std::string& name) {
        return has_extension &&
               (name.find(".js") != std::string::npos) != (folded.find(".js") != std::string::npos);
    });
    const auto with_extension = std::find_if(
        names.begin(), names.end(), [&](const std::string& name) { return name.starts_with(folded + '.'); });
    return with_extension != names.end() ? *with_extension : closest_word(folded, names);
}

Spelling spelling_among(const std::string& name, const Listing& listing) {
    const std::string folded = case_folded(name);
    const auto [first, last] = listing.equal_range(folded);
    if (std::any_of(first, last, [&](const auto& entry) { return entry.second == name; }))
        return {Verdict::right, name};
    if (const auto same = std::find_if(
            first, last, [&](const auto& entry) { return to_nfc(entry.second) == to_nfc(name); });
        same != last)
        return {Verdict::right, same->second};
    if (first != last)
        return {Verdict::wrong_case, first->second};
    const auto likely = likely_name(folded, listing);
    return likely ? Spelling{Verdict::misspelt, listing.find(*likely)->second}
                  : Spelling{Verdict::unknown, name};
}

} // namespace

Spelling check_spelling(const std::string& from, std::string written, AssetCache& cache) {
    constexpr size_t longest_path = 4096;
    std::replace(written.begin(), written.end(), '\\', '/');
    if (written.size() > longest_path || written.find('\0') != std::string::npos)
        return {Verdict::unknown, written};
    // Where case matters, that it exists is proof enough, and no folder need be listed.
    if (is_on_disk(from, written) && !is_on_disk(from, with_case_swapped(written)))
        return {Verdict::right, written};

    Spelling whole{Verdict::right, ""};
    for (size_t begin = 0, end = 0; begin <= written.size() && whole.verdict != Verdict::unknown;
         begin = end + 1) {
        end = std::min(written.find('/', begin), written.size());
        const std::string name = written.substr(begin, end - begin);
        Spelling part{Verdict::right, name};
        if (!name.empty() && name != "." && name != "..")
            part = spelling_among(name, *cache.listing(resolve_path(from, whole.on_disk + '.')));
        // A drive, or a folder that can be entered but not listed.
        if (part.verdict > Verdict::wrong_case && is_on_disk(from, whole.on_disk + name))
            part = {Verdict::right, name};
        whole.verdict = std::max(whole.verdict, part.verdict);
        whole.on_disk += part.on_disk + (end < written.size() ? "/" : "");
    }
    return whole;
}

} // namespace mote
