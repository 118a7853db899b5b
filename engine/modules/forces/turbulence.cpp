#include "modules/force.hpp"

#include <cmath>

namespace mote {
namespace {

struct Turbulence : Force {
    NumberValue strength, frequency, evolution;
    int octaves = 1;

    static void describe(Fields<Turbulence>& f) {
        f.title("turbulence",
                "Swirls: divergence-free curl noise, which neither gathers particles nor drifts.");
        f.add("strength", &Turbulence::strength, "1").unit("N").help("The RMS magnitude of the force.");
        f.add("frequency", &Turbulence::frequency, "1")
            .unit("1/m")
            .at_least(0)
            .help("About how many eddies fit in a metre.");
        f.add("octaves", &Turbulence::octaves, "1")
            .at_least(1)
            .at_most(8)
            .help("Layers, each twice as fine and half as strong.");
        f.add("evolution", &Turbulence::evolution, "0.5")
            .unit("1/s")
            .help("How often the field renews itself, in place; 0 freezes it.");
        describe_space(f);
    }

    void apply(Particle& p) const override {
        const Float phase = p.variable("time")[0] * p.eval(evolution);
        Vec3 sum;
        double mean_square = 0;
        for (int octave = 0; octave < octaves; ++octave) {
            const double fineness = std::exp2(octave);
            const Word seed = ir::hash(static_cast<uint32_t>(octave), p.seed_of(*this));
            // The field is calm on its lattice, so this keeps that off the origin and off the other octaves'.
            const Vec3 shift{0.23 + 0.61 * octave, 0.11 + 0.37 * octave, 0.29 + 0.83 * octave};
            sum +=
                curl(p.position * (p.eval(frequency) * fineness) + shift, seed, phase * std::sqrt(fineness)) *
                (1 / fineness);
            mean_square += 1 / (fineness * fineness);
        }
        p.force += sum * (p.eval(strength) * (1 / std::sqrt(mean_square)));
    }
};

} // namespace

Variant<Force> turbulence_force() { return variant<Force, Turbulence>(); }

} // namespace mote
