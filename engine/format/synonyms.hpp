#pragma once

#include <span>

namespace mote {

// What other particle tools and languages call one of the format's keys, choices, variables or functions.
// None of these is accepted; each is answered with "did you mean", where ours could stand.
struct Synonyms {
    const char* ours;
    const char* theirs; // With spaces between, in lower case and without separators.
};
std::span<const Synonyms> all_synonyms();

} // namespace mote
