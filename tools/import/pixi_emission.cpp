#include "format/limits.hpp"
#include "format/text.hpp"
#include "import/pixi.hpp"

#include <fmt/core.h>

#include <cmath>

namespace mote::importing::pixi {
namespace {

// Counts the waves in the emitter's lifetime. PixiJS subtracts one period before each wave, and its rounding
// decides whether the last wave happens, so this subtracts in the same way.
double count_waves(double emitter_lifetime, double period) {
    constexpr double max_iterations = 1e6;
    if (emitter_lifetime / period > max_iterations)
        return std::ceil(emitter_lifetime / period) - 1;
    double waves = 0;
    while ((emitter_lifetime -= period) > 0)
        ++waves;
    return waves;
}

// Returns the particle count of a wave: `attempts` trials that each succeed with probability `chance`.
JsonValue wave_count(double attempts, double chance) {
    constexpr double max_exact_attempts = 8;
    if (chance == 1)
        return attempts;
    if (attempts == 1)
        return JsonValue::object(
            {{"choose", JsonValue::list({1, 0})}, {"weights", JsonValue::list({chance, 1 - chance})}});
    if (attempts <= max_exact_attempts)
        return join(std::vector(static_cast<size_t>(attempts), "(random() < " + format_number(chance) + ")"),
                    " + ");
    // Approximates the binomial distribution by its mean and variance. A sum of three uniform values in [-s,
    // s] has a variance of s².
    const double mean = attempts * chance, deviation = std::sqrt(mean * (1 - chance));
    if (deviation < 1) // Rounding so narrow a distribution would bias its mean.
        return fmt::format("floor({} + random())", format_number(mean));
    return fmt::format("clamp({0} + {1} + {1} + {1}, 0, {2})", format_number(mean),
                       RandomRange{-deviation, deviation}.expression(), format_number(attempts));
}

double positive_or(const SourceField& field, double default_value) {
    const double number = field.number(default_value);
    return number > 0 ? number : default_value;
}

RandomRange read_lifetime(const SourceField& field) {
    const RandomRange lifetime =
        RandomRange::between(field.required()["min"].number(), field["max"].number());
    if (field) {
        field["min"].required();
        field["max"].required();
    }
    if (field && lifetime.high <= 0)
        field.warn("is never above 0, so no particle is seen", "Lengthen it.");
    return lifetime;
}

} // namespace

Emission write_emission(const SourceField& root, bool shares_lifetime, JsonValue& emitter) {
    // Single-particle waves with a shorter period than this look continuous, and become a rate.
    constexpr double max_stream_period = 0.05, max_repeats = 1e9, default_capacity = 1000;
    const double period = positive_or(root["frequency"], 1),
                 emitter_lifetime = positive_or(root["emitterLifetime"], INFINITY);
    const double attempts = std::ceil(std::max(root["particlesPerWave"].number(), 1.0));
    const double chance = std::min(positive_or(root["spawnChance"], 1), 1.0);
    const double capacity = std::ceil(positive_or(root["maxParticles"], default_capacity));
    const double waves = count_waves(emitter_lifetime, period);
    const RandomRange lifetime = read_lifetime(root["lifetime"]);

    const double max_alive = attempts * std::min(waves, std::ceil(lifetime.high / period - 1e-9));
    emitter.set("capacity", max_alive > capacity ? JsonValue(capacity) : JsonValue());
    const bool is_stream = period < limits::min_period ||
                           (attempts == 1 && chance == 1 && period < max_stream_period && waves > 1);
    JsonValue burst = JsonValue::object({{"count", wave_count(attempts, chance)}});
    if (waves == 0) {
        root["emitterLifetime"].warn("is no longer than \"frequency\", so nothing is emitted, as in PixiJS",
                                     "Lengthen it.");
    } else if (is_stream) {
        // A rate spawns its first particle after one period, so the wave at time 0 is a burst.
        emitter.set("duration", waves <= max_repeats ? JsonValue((waves - 0.5) * period) : JsonValue());
        emitter.set("rate", attempts * chance / period).set("bursts", JsonValue::list({burst}));
    } else {
        burst.set("interval", waves > 1 ? JsonValue(period) : JsonValue());
        burst.set("repeat", waves > 1 && waves <= max_repeats ? JsonValue(waves) : JsonValue());
        emitter.set("bursts", JsonValue::list({burst}));
    }

    const bool is_shared = shares_lifetime && attempts > 1 && !is_stream && !lifetime.is_fixed();
    const std::string random_lifetime = lifetime.expression(is_shared ? "id - index, 0" : "");
    return {attempts == 1 ? "0"
            : is_stream   ? "mod(id, " + format_number(attempts) + ")"
                          : "index",
            lifetime.high <= 0 ? JsonValue(0)
            : lifetime.low < 0 ? JsonValue("max(" + random_lifetime + ", 0)")
            : is_shared        ? JsonValue(random_lifetime)
                               : lifetime.to_json()};
}

} // namespace mote::importing::pixi
