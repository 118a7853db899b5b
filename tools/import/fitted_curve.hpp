#pragma once

#include "import/json_value.hpp"

#include <array>
#include <cstdint>
#include <functional>

// Approximates a source curve with a few linear keys. Mote's curves are piecewise linear, while source curves
// may be eased and may have separate keys for colour and alpha.
namespace mote::importing {

using ChannelValues = std::array<double, 4>; // sRGB and alpha from 0 to 1, or a scalar in element 0.

struct CurveSample {
    ChannelValues value{};
    uint64_t segment = 0; // The curve can have a corner or a discontinuity only where this changes.
};
using CurveFunction = std::function<CurveSample(double life)>;

struct FittedCurve {
    struct Key {
        double time;
        ChannelValues value;
    };
    std::vector<Key> keys;

    bool is_constant() const;
    // Returns a constant or a curve. `write` converts each key's value.
    JsonValue to_json(const std::function<JsonValue(const ChannelValues&)>& write) const;
    JsonValue to_scaled_json(double factor) const; // to_json() for a scalar curve, times `factor`.
};

// Fits a scalar curve to within 0.2% of its largest magnitude.
FittedCurve fit_number(const CurveFunction& function);
// Fits a colour curve to within 1/255 in each channel.
JsonValue fit_color(const CurveFunction& function);

} // namespace mote::importing
