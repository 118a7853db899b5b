#pragma once

#include "import/draft.hpp"

#include <array>
#include <cstdint>
#include <functional>

// Mote's curves are straight between their keys. The sources' may be eased, and keep colour and alpha apart.
// So each becomes the few keys that stay close to it.
namespace mote::importing {

using Levels = std::array<double, 4>; // sRGB and alpha from 0 to 1; or a number, in the first.

struct Sample {
    Levels value{};
    uint64_t piece = 0; // The curve may bend or jump only where this changes.
};
using Profile = std::function<Sample(double life)>;

struct FittedCurve {
    struct Key {
        double time;
        Levels value;
    };
    std::vector<Key> keys;

    bool is_constant() const;
    // A constant, or a curve.
    Draft draft(const std::function<Draft(const Levels&)>& write) const;
    Draft times(double factor) const; // The same, of a number.
};

// Within 0.2% of its largest value.
FittedCurve fit_number(const Profile& profile);
// Within one level of 255.
Draft fitted_color(const Profile& profile);

} // namespace mote::importing
