#include "format/limits.hpp"
#include "format/text.hpp"
#include "import/pixi.hpp"

#include <fmt/core.h>

#include <cmath>

namespace mote::importing::pixi {
namespace {

// The runtime takes a period off the emitter's life before each wave. Its rounding decides whether there is a
// wave at the very end, so this subtracts as it does.
double count_waves(double life, double period) {
    constexpr double most_followed = 1e6;
    if (life / period > most_followed)
        return std::ceil(life / period) - 1;
    double waves = 0;
    while ((life -= period) > 0)
        ++waves;
    return waves;
}

// How many of a wave's tries succeed.
Draft wave_count(double tries, double chance) {
    constexpr double most_drawn_singly = 8;
    if (chance == 1)
        return tries;
    if (tries == 1)
        return Draft::object(
            {{"choose", Draft::list({1, 0})}, {"weights", Draft::list({chance, 1 - chance})}});
    if (tries <= most_drawn_singly)
        return join(std::vector(static_cast<size_t>(tries), "(random() < " + short_number(chance) + ")"),
                    " + ");
    // The binomial distribution's mean and variance. A sum of three draws from -s to s has a variance of s².
    const double mean = tries * chance, deviation = std::sqrt(mean * (1 - chance));
    if (deviation < 1) // Rounding would then shift the mean.
        return fmt::format("floor({} + random())", short_number(mean));
    return fmt::format("clamp({0} + {1} + {1} + {1}, 0, {2})", short_number(mean),
                       Span{-deviation, deviation}.expression(), short_number(tries));
}

double positive_or(const Field& field, double usual) {
    const double number = field.number(usual);
    return number > 0 ? number : usual;
}

Span read_lifetime(const Field& field) {
    const Span stated = Span::between(field.required()["min"].number(), field["max"].number());
    if (field) {
        field["min"].required();
        field["max"].required();
    }
    if (field && stated.high <= 0)
        field.warn("is never above 0, so no particle is seen", "Lengthen it.");
    return stated;
}

} // namespace

Waves write_waves(const Field& root, bool shares_lifetime, Draft& emitter) {
    // Slower waves of one particle are seen as beats, and faster ones as a stream.
    constexpr double longest_stream_period = 0.05, most_repeats = 1e9, usual_capacity = 1000;
    const double period = positive_or(root["frequency"], 1),
                 life = positive_or(root["emitterLifetime"], INFINITY);
    const double tries = std::ceil(std::max(root["particlesPerWave"].number(), 1.0));
    const double chance = std::min(positive_or(root["spawnChance"], 1), 1.0);
    const double capacity = std::ceil(positive_or(root["maxParticles"], usual_capacity));
    const double waves = count_waves(life, period);
    const Span lifetime = read_lifetime(root["lifetime"]);

    const double most_alive = tries * std::min(waves, std::ceil(lifetime.high / period - 1e-9));
    emitter.set("capacity", most_alive > capacity ? Draft(capacity) : Draft());
    const bool is_stream = period < limits::min_period ||
                           (tries == 1 && chance == 1 && period < longest_stream_period && waves > 1);
    Draft burst = Draft::object({{"count", wave_count(tries, chance)}});
    if (waves == 0) {
        root["emitterLifetime"].warn("is no longer than \"frequency\", so nothing is emitted, as in PixiJS",
                                     "Lengthen it.");
    } else if (is_stream) {
        // A rate's first birth comes after one period, so the first wave is a burst.
        emitter.set("duration", waves <= most_repeats ? Draft((waves - 0.5) * period) : Draft());
        emitter.set("rate", tries * chance / period).set("bursts", Draft::list({burst}));
    } else {
        burst.set("interval", waves > 1 ? Draft(period) : Draft());
        burst.set("repeat", waves > 1 && waves <= most_repeats ? Draft(waves) : Draft());
        emitter.set("bursts", Draft::list({burst}));
    }

    const bool is_shared = shares_lifetime && tries > 1 && !is_stream && !lifetime.is_fixed();
    const std::string drawn = lifetime.expression(is_shared ? "id - index, 0" : "");
    return {tries == 1  ? "0"
            : is_stream ? "mod(id, " + short_number(tries) + ")"
                        : "index",
            lifetime.high <= 0 ? Draft(0)
            : lifetime.low < 0 ? Draft("max(" + drawn + ", 0)")
            : is_shared        ? Draft(drawn)
                               : lifetime.draft()};
}

} // namespace mote::importing::pixi
