#pragma once

#include "support/harness.hpp"

#include <algorithm>
#include <cmath>

namespace mote::test {

using Measure = std::function<double(const ParticleState&)>;

inline double mean(const std::vector<ParticleState>& particles, const Measure& measure) {
    double sum = 0;
    for (const ParticleState& particle : particles)
        sum += measure(particle);
    return sum / static_cast<double>(particles.size());
}

inline double correlation(const std::vector<ParticleState>& particles, const Measure& a, const Measure& b) {
    const auto covariance = [&](const Measure& f, const Measure& g) {
        return mean(particles, [&](const auto& p) { return f(p) * g(p); }) -
               mean(particles, f) * mean(particles, g);
    };
    return covariance(a, b) / std::sqrt(covariance(a, a) * covariance(b, b));
}

// Returns whether the measure is uniform in [0, 1], by Pearson's chi-squared test with 20 bins. With 19
// degrees of freedom, a uniform sample exceeds 50.8 once in 10,000 times.
inline bool is_uniform(const std::vector<ParticleState>& particles, const Measure& measure) {
    std::array<double, 20> bins{};
    for (const ParticleState& particle : particles) {
        const double value = measure(particle);
        if (!(value > -1e-4 && value < 1 + 1e-4))
            return false;
        ++bins[static_cast<size_t>(std::clamp(value * 20, 0.0, 19.0))];
    }
    const double expected = static_cast<double>(particles.size()) / 20;
    double chi_square = 0;
    for (const double count : bins)
        chi_square += (count - expected) * (count - expected) / expected;
    return chi_square < 50.8;
}

} // namespace mote::test
