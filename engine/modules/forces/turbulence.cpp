#include "modules/force.hpp"

#include <cmath>

namespace mote {
namespace {

// A fractal sum of curl noise (Bridson, Hourihan and Nordenstam 2007). See `fused_curl`.
struct Turbulence : Force {
    NumberValue strength, frequency, evolution;
    int octaves = 1;

    static void describe(Fields<Turbulence>& f) {
        f.title("turbulence",
                "Swirls particles with divergence-free curl noise, which has no sinks and no net drift.");
        f.add("strength", &Turbulence::strength, "1").unit("N").help("The RMS magnitude of the force.");
        f.add("frequency", &Turbulence::frequency, "1")
            .unit("1/m")
            .at_least(0)
            .help("The approximate number of eddies per metre.");
        f.add("octaves", &Turbulence::octaves, "1")
            .at_least(1)
            .at_most(8)
            .help("The number of noise layers. Each has twice the frequency and half the strength of the one "
                  "before.");
        f.add("evolution", &Turbulence::evolution, "0.5")
            .unit("1/s")
            .help(
                "How many times per second the pattern changes completely, without scrolling. 0 freezes it.");
        describe_space(f);
    }

    void apply(Particle& p) const override {
        const Float phase = p.variable("time")[0] * p.eval(evolution);
        Vec3 sum;
        double mean_square = 0;
        for (int octave = 0; octave < octaves; ++octave) {
            const double octave_scale = std::exp2(octave);
            const Word seed = ir::hash(static_cast<uint32_t>(octave), p.seed_of(*this));
            // The noise is weak at its lattice points. This offset moves them away from the origin and from
            // those of the other octaves.
            const Vec3 shift{0.23 + 0.61 * octave, 0.11 + 0.37 * octave, 0.29 + 0.83 * octave};
            sum += curl(p.position * (p.eval(frequency) * octave_scale) + shift, seed,
                        phase * std::sqrt(octave_scale)) *
                   (1 / octave_scale);
            mean_square += 1 / (octave_scale * octave_scale);
        }
        p.force += sum * (p.eval(strength) * (1 / std::sqrt(mean_square)));
    }
};

} // namespace

Variant<Force> turbulence_force() { return variant<Force, Turbulence>(); }

} // namespace mote
