#pragma once

#include "import/translation.hpp"

// Particle Designer's runtimes differ. A plist or JSON file is read as cocos2d-x plays it, and a pex as
// Starling does.
namespace mote::importing::designer {

inline Span read_variance(const Field& mean, const Field& variance) {
    return Span::between(mean.number() - variance.number(), mean.number() + variance.number());
}

// Of a field that has its variance under the same name and "Variance".
inline Span read_varied(const Field& root, const std::string& key) {
    return read_variance(root[key], root[key + "Variance"]);
}

// An expression for a draw that is raised to `least` if it is lower.
inline std::string at_least(Span span, double least) {
    return span.high <= least ? short_number(least)
           : span.low < least ? "max(" + span.expression() + ", " + short_number(least) + ")"
                              : span.expression();
}

// The texture, size, colour and blend.
void write_looks(const Job& job, bool is_starling, Translation& out);

} // namespace mote::importing::designer
