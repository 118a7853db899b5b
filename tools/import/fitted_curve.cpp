#include "import/fitted_curve.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cassert>
#include <cmath>
#include <span>

namespace mote::importing {
namespace {

using Key = FittedCurve::Key;

// Samples the curve on a uniform grid, and on both sides of each segment boundary, which bisection locates.
std::vector<Key> sample_densely(const CurveFunction& function) {
    constexpr int intervals = 200, bisections = 44;
    constexpr size_t max_samples = 4000;
    constexpr double time_resolution = 1e5;
    std::vector<Key> samples{{0, function(0).value}};
    for (int i = 1; i <= intervals; ++i) {
        const double end = static_cast<double>(i) / intervals;
        double before = static_cast<double>(i - 1) / intervals;
        while (function(before).segment != function(end).segment && samples.size() < max_samples) {
            const uint64_t segment = function(before).segment;
            double after = end;
            for (int bisection = 0; bisection < bisections; ++bisection) {
                const double middle = (before + after) / 2;
                (function(middle).segment == segment ? before : after) = middle;
            }
            for (const double side : {before, after})
                samples.push_back(
                    {std::round(after * time_resolution) / time_resolution, function(side).value});
            before = after;
        }
        samples.push_back({end, function(end).value});
    }
    return samples;
}

// Returns the sample farthest from the line between `first` and `last`, or `first` if all are within
// tolerance.
size_t farthest_sample(std::span<const Key> samples, size_t first, size_t last, double tolerance) {
    const Key &from = samples[first], &to = samples[last];
    size_t farthest = first;
    double max_error = tolerance;
    for (size_t i = first + 1; i < last && to.time > from.time; ++i) {
        const double fraction = (samples[i].time - from.time) / (to.time - from.time);
        for (size_t channel = 0; channel < from.value.size(); ++channel) {
            const double error = std::abs(std::lerp(from.value[channel], to.value[channel], fraction) -
                                          samples[i].value[channel]);
            if (error > max_error) {
                max_error = error;
                farthest = i;
            }
        }
    }
    return farthest;
}

// Simplifies the samples as in Douglas and Peucker, "Algorithms for the Reduction of the Number of Points
// Required to Represent a Digitized Line or its Caricature" (1973), then drops the keys that later splits
// made redundant.
FittedCurve simplified(std::span<const Key> samples, double tolerance) {
    assert(samples.size() >= 2);
    std::vector<size_t> kept{0, samples.size() - 1};
    for (size_t i = 0; i + 1 < kept.size();) {
        if (const size_t farthest = farthest_sample(samples, kept[i], kept[i + 1], tolerance);
            farthest != kept[i])
            kept.insert(kept.begin() + static_cast<ptrdiff_t>(i) + 1, farthest);
        else
            ++i;
    }
    FittedCurve curve{{samples.front()}};
    for (size_t i = 1, last = 0; i < kept.size(); ++i) {
        if (i + 1 == kept.size() || farthest_sample(samples, last, kept[i + 1], tolerance) != last) {
            last = kept[i];
            curve.keys.push_back(samples[last]);
        }
    }
    return curve;
}

JsonValue hex_color(const ChannelValues& color) {
    std::string text = "#";
    for (const double channel : color)
        text += fmt::format("{:02x}", std::lround(std::clamp(channel, 0.0, 1.0) * 255));
    return text.ends_with("ff") ? text.substr(0, 7) : text;
}

} // namespace

bool FittedCurve::is_constant() const {
    return std::ranges::all_of(keys, [&](const Key& key) { return key.value == keys[0].value; });
}

JsonValue FittedCurve::to_json(const std::function<JsonValue(const ChannelValues&)>& write) const {
    std::vector<JsonValue> all, changes;
    bool is_stepped = true;
    for (size_t i = 0; i < keys.size(); ++i) {
        all.push_back(JsonValue::list({keys[i].time, write(keys[i].value)}));
        if (i == 0 || write(keys[i].value) != write(keys[i - 1].value)) {
            changes.push_back(all.back());
            is_stepped &= i == 0 || keys[i].time == keys[i - 1].time;
        }
    }
    if (changes.size() == 1)
        return write(keys[0].value);
    return is_stepped ? JsonValue::object({{"curve", JsonValue::list(changes)}, {"interpolation", "step"}})
                      : JsonValue::object({{"curve", JsonValue::list(all)}});
}

JsonValue FittedCurve::to_scaled_json(double factor) const {
    return to_json([&](const ChannelValues& value) { return value[0] * factor; });
}

FittedCurve fit_number(const CurveFunction& function) {
    const std::vector<Key> samples = sample_densely(function);
    double tolerance = 1e-12;
    for (const Key& sample : samples)
        tolerance = std::max(tolerance, 0.002 * std::abs(sample.value[0]));
    return simplified(samples, tolerance);
}

JsonValue fit_color(const CurveFunction& function) {
    std::vector<Key> samples = sample_densely(function);
    for (Key& sample : samples)
        for (double& channel : sample.value)
            channel = std::clamp(channel, 0.0, 1.0);
    const FittedCurve curve = simplified(samples, 0.5 / 255);
    const auto opaque = [](const Key& key) {
        return hex_color({key.value[0], key.value[1], key.value[2], 1});
    };
    const bool changes_rgb =
        std::ranges::any_of(curve.keys, [&](const Key& key) { return opaque(key) != opaque(curve.keys[0]); });
    JsonValue json = curve.to_json(hex_color);
    return changes_rgb && json.get("interpolation").is_absent() ? json.set("interpolation", "srgb") : json;
}

} // namespace mote::importing
