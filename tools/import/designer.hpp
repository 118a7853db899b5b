#pragma once

#include "import/converter.hpp"

// Particle Designer's runtimes differ. A plist or JSON file is converted to match cocos2d-x, and a pex file
// to match Starling.
namespace mote::importing::designer {

inline RandomRange read_variance(const SourceField& mean, const SourceField& variance) {
    return RandomRange::between(mean.number() - variance.number(), mean.number() + variance.number());
}

// Reads the range given by the fields `key` and `key` + "Variance".
inline RandomRange read_with_variance(const SourceField& root, const std::string& key) {
    return read_variance(root[key], root[key + "Variance"]);
}

// Returns an expression for a random value of `range`, clamped to at least `minimum`.
inline std::string at_least(RandomRange range, double minimum) {
    return range.high <= minimum ? format_number(minimum)
           : range.low < minimum ? "max(" + range.expression() + ", " + format_number(minimum) + ")"
                                 : range.expression();
}

// Converts the texture, size, colour and blend mode.
void write_appearance(const ConverterInput& input, bool is_starling, ConvertedEmitter& out);

} // namespace mote::importing::designer
