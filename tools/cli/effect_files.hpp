#pragma once

#include <string>
#include <vector>

namespace mote::cli {

// The result of searching a folder. Both lists are sorted.
struct EffectFiles {
    std::vector<std::string> paths;
    // JSON files that are clearly not effects. A file with a syntax error counts as an effect.
    std::vector<std::string> skipped = {};
};

// Finds the effects among a folder's .json and .jsonc files, ignoring hidden files and folders.
EffectFiles find_effects(const std::string& folder, bool recursive, int threads = 1);

} // namespace mote::cli
