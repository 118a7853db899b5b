#include "compiler/population.hpp"

#include <algorithm>
#include <cmath>

namespace mote {
namespace {

// How many have been born by each moment, in seconds from the emitter's start.
class BirthTally {
public:
    BirthTally(const Program& program, const Schedule& schedule, double horizon)
        : schedule_(schedule), uniforms_(program.uniform_count), slice_(std::max(horizon, 1e-9) / slices) {
        for (const ParameterSlot& parameter : program.parameters)
            std::copy(parameter.initial.begin(), parameter.initial.end(),
                      uniforms_.begin() + static_cast<ptrdiff_t>(parameter.first_uniform));
        uniforms_[static_cast<size_t>(Uniform::seed)] = program.seed;

        std::vector<double> rates;
        for (size_t i = 0; i < slices; ++i) {
            // Golden-ratio offsets keep the samples from falling in step with a rate that repeats.
            const auto slice = static_cast<double>(i);
            rates.push_back(
                over_copies(schedule.rates, (slice + std::fmod(0.5 + slice * 0.6180339887, 1)) * slice_));
        }
        const double trust = std::ranges::min(rates) == std::ranges::max(rates) ? 1 : 0.9;
        for (const double rate : rates)
            flowed_.push_back(flowed_.back() + rate * slice_ * trust);
        for (size_t i = 0; i < std::min(schedule.bursts.size(), most_bursts); ++i)
            counts_.push_back(over_copies(schedule.bursts[i].count, schedule.bursts[i].time));
    }

    double by(double time) const {
        if (time < 0)
            return 0;
        const double place = std::min(time / slice_, static_cast<double>(slices));
        const size_t whole = std::min(static_cast<size_t>(place), slices - 1);
        double births = std::lerp(flowed_[whole], flowed_[whole + 1], place - static_cast<double>(whole));

        const double loops = schedule_.loop ? std::floor(time / schedule_.duration) : 0;
        const double within = loops > 0 ? time - loops * schedule_.duration : time;
        for (size_t i = 0; i < counts_.size(); ++i) {
            const Schedule::Burst& burst = schedule_.bursts[i];
            const double so_far =
                std::clamp(std::floor((within - burst.time) / burst.interval) + 1, 0.0, burst.occurrences);
            births += counts_[i] * (so_far + (loops > 0 ? loops * burst.occurrences : 0));
        }
        return births;
    }

    static constexpr size_t slices = 128, most_bursts = 128;

private:
    double over_copies(const ir::Kernel& kernel, double time) {
        const uint32_t asked = std::min(schedule_.copies, 4U);
        ir::HostEvaluator evaluator(kernel);
        uniforms_[static_cast<size_t>(Uniform::time)] = schedule_.start + time;
        double sum = 0;
        for (uint32_t i = 0; i < asked; ++i) {
            const uint32_t copy = (2 * i + 1) * schedule_.copies / (2 * asked);
            uniforms_[static_cast<size_t>(Uniform::copy)] = copy;
            evaluator.run(uniforms_);
            sum += std::isfinite(evaluator.output(0)) ? evaluator.output(0) : 0;
        }
        return sum / asked * schedule_.copies;
    }

    const Schedule& schedule_;
    std::vector<double> uniforms_;
    double slice_;
    std::vector<double> flowed_{0}, counts_;
};

// Each stands for an equal share of the particles.
std::vector<double> typical_lives(const Emitter& emitter, const Emission& emission) {
    const ValueForm& form = *emitter.lifetime.form;
    const bool is_uniform =
        form.kind == ValueForm::Kind::range && std::ranges::all_of(form.parts, [](const ValueForm& end) {
            return end.kind == ValueForm::Kind::constant;
        });
    if (emission.can_be_killed || !is_uniform)
        return {emission.can_be_killed ? 0 : emission.typical.shortest_life};
    std::vector<double> lives(8);
    for (size_t i = 0; i < lives.size(); ++i)
        lives[i] = std::lerp(emission.typical.shortest_life, emission.typical.lifetime,
                             (static_cast<double>(i) + 0.5) / static_cast<double>(lives.size()));
    return lives;
}

} // namespace

double expected_peak(const EmitterContext& context, const Emission& emission) {
    const Schedule& schedule = emission.schedule;
    const std::vector<double> lives = typical_lives(context.emitter, emission);
    constexpr double first_seconds = 10, a_day = 86'400, instant = 1e-6;
    const double horizon =
        std::min({lives.back() + first_seconds, a_day, schedule.loop ? endless : schedule.duration});
    const BirthTally tally(context.program, schedule, horizon);

    std::vector<double> moments;
    for (size_t i = 1; i <= BirthTally::slices; ++i)
        moments.push_back(horizon * static_cast<double>(i) / BirthTally::slices);
    for (size_t i = 0; i < std::min(schedule.bursts.size(), BirthTally::most_bursts); ++i)
        moments.push_back(schedule.bursts[i].time);

    double peak = 0;
    for (const double moment : moments) {
        // A particle is gone at the very moment that its life ends, but counts at its birth however short
        // that is.
        double alive = 0;
        for (const double life : lives)
            alive += tally.by(moment + instant) - tally.by(moment + instant - std::max(life, 2 * instant));
        peak = std::max(peak, alive / static_cast<double>(lives.size()));
    }
    return peak;
}

} // namespace mote
