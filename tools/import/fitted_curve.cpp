#include "import/fitted_curve.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <span>

namespace mote::importing {
namespace {

using Key = FittedCurve::Key;

// An even grid, and both sides of each bend or jump.
std::vector<Key> sample_densely(const Profile& profile) {
    constexpr int intervals = 200, halvings = 44;
    constexpr size_t most_samples = 4000;
    constexpr double time_grain = 1e5;
    std::vector<Key> samples{{0, profile(0).value}};
    for (int i = 1; i <= intervals; ++i) {
        const double end = static_cast<double>(i) / intervals;
        double before = static_cast<double>(i - 1) / intervals;
        while (profile(before).piece != profile(end).piece && samples.size() < most_samples) {
            const uint64_t piece = profile(before).piece;
            double after = end;
            for (int halving = 0; halving < halvings; ++halving) {
                const double middle = (before + after) / 2;
                (profile(middle).piece == piece ? before : after) = middle;
            }
            for (const double side : {before, after})
                samples.push_back({std::round(after * time_grain) / time_grain, profile(side).value});
            before = after;
        }
        samples.push_back({end, profile(end).value});
    }
    return samples;
}

// The sample that lies farthest off the line between two others, if one is out of tolerance; or else `first`.
size_t worst_between(std::span<const Key> samples, size_t first, size_t last, double tolerance) {
    const Key &from = samples[first], &to = samples[last];
    size_t worst = first;
    double largest = tolerance;
    for (size_t i = first + 1; i < last && to.time > from.time; ++i) {
        const double share = (samples[i].time - from.time) / (to.time - from.time);
        for (size_t part = 0; part < from.value.size(); ++part) {
            const double off =
                std::abs(std::lerp(from.value[part], to.value[part], share) - samples[i].value[part]);
            if (off > largest) {
                largest = off;
                worst = i;
            }
        }
    }
    return worst;
}

// Douglas and Peucker 1973, and then without the keys that later ones have made needless.
FittedCurve simplified(std::span<const Key> samples, double tolerance) {
    std::vector<size_t> kept{0, samples.size() - 1};
    for (size_t i = 0; i + 1 < kept.size();) {
        if (const size_t worst = worst_between(samples, kept[i], kept[i + 1], tolerance); worst != kept[i])
            kept.insert(kept.begin() + static_cast<ptrdiff_t>(i) + 1, worst);
        else
            ++i;
    }
    FittedCurve curve{{samples.front()}};
    for (size_t i = 1, last = 0; i < kept.size(); ++i) {
        if (i + 1 == kept.size() || worst_between(samples, last, kept[i + 1], tolerance) != last) {
            last = kept[i];
            curve.keys.push_back(samples[last]);
        }
    }
    return curve;
}

Draft hex_color(const Levels& color) {
    std::string text = "#";
    for (const double level : color)
        text += fmt::format("{:02x}", std::lround(std::clamp(level, 0.0, 1.0) * 255));
    return text.ends_with("ff") ? text.substr(0, 7) : text;
}

} // namespace

bool FittedCurve::is_constant() const {
    return std::ranges::all_of(keys, [&](const Key& key) { return key.value == keys[0].value; });
}

Draft FittedCurve::draft(const std::function<Draft(const Levels&)>& write) const {
    std::vector<Draft> all, changes;
    bool only_jumps = true;
    for (size_t i = 0; i < keys.size(); ++i) {
        all.push_back(Draft::list({keys[i].time, write(keys[i].value)}));
        if (i == 0 || write(keys[i].value) != write(keys[i - 1].value)) {
            changes.push_back(all.back());
            only_jumps &= i == 0 || keys[i].time == keys[i - 1].time;
        }
    }
    if (changes.size() == 1)
        return write(keys[0].value);
    return only_jumps ? Draft::object({{"curve", Draft::list(changes)}, {"interpolation", "step"}})
                      : Draft::object({{"curve", Draft::list(all)}});
}

Draft FittedCurve::times(double factor) const {
    return draft([&](const Levels& value) { return value[0] * factor; });
}

FittedCurve fit_number(const Profile& profile) {
    const std::vector<Key> samples = sample_densely(profile);
    double tolerance = 1e-12;
    for (const Key& sample : samples)
        tolerance = std::max(tolerance, 0.002 * std::abs(sample.value[0]));
    return simplified(samples, tolerance);
}

Draft fitted_color(const Profile& profile) {
    std::vector<Key> samples = sample_densely(profile);
    for (Key& sample : samples)
        for (double& level : sample.value)
            level = std::clamp(level, 0.0, 1.0);
    const FittedCurve curve = simplified(samples, 0.5 / 255);
    const auto opaque = [](const Key& key) {
        return hex_color({key.value[0], key.value[1], key.value[2], 1});
    };
    const bool changes_hue =
        std::ranges::any_of(curve.keys, [&](const Key& key) { return opaque(key) != opaque(curve.keys[0]); });
    Draft draft = curve.draft(hex_color);
    return changes_hue && draft.get("interpolation").is_nothing() ? draft.set("interpolation", "srgb")
                                                                  : draft;
}

} // namespace mote::importing
