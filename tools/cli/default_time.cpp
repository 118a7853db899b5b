#include "cli/default_time.hpp"

#include "compiler/analysis/emitter_bounds.hpp"
#include "compiler/loading/loaded_scene.hpp"
#include "runtime/bounds.hpp"
#include "scene/camera.hpp"

#include <glm/geometric.hpp>
#include <glm/matrix.hpp>

#include <algorithm>
#include <cassert>
#include <cmath>

namespace mote::cli {
namespace {

// Returns how long to wait, in seconds, for an emitter's particles to accumulate.
double accumulation_time(const Program& program, const EmitterProgram& emitter) {
    constexpr double max_wait = 60, unbounded_wait = 6;
    if (std::isfinite(emitter.max_lifetime))
        return std::min(emitter.max_lifetime, max_wait);
    if (std::isfinite(program.end_time))
        return std::min(program.end_time, max_wait);
    // Immortal particles accumulate until they reach an explicit capacity. Without one, there is no peak.
    const bool fills_up = emitter.capacity.origin == Capacity::Origin::stated && !emitter.can_be_killed;
    return fills_up ? max_wait : unbounded_wait;
}

// Returns the time on the effect's clock after which an emitter's schedule ends or only repeats itself.
double schedule_horizon(const EmitterProgram& emitter) {
    constexpr double varying_rate_wait = 10; // Seconds, for an endless rate that is a curve or an expression.
    const Schedule& schedule = emitter.schedule;
    double length = 0;
    if (schedule.loop && std::isfinite(schedule.duration))
        length = schedule.duration;
    else if (std::isinf(last_spawn_time(schedule)))
        length = schedule.has_constant_rates ? 0 : varying_rate_wait;
    else if (schedule.has_rate && !(schedule.has_constant_rates && std::isfinite(emitter.max_lifetime)))
        length = schedule.duration;
    for (const Schedule::Burst& burst : schedule.bursts) {
        const double repeats = std::isfinite(burst.occurrences) ? burst.occurrences - 1 : 1;
        length = std::max(length, burst.time + repeats * burst.interval);
    }
    return schedule.start + length;
}

// Returns a time by which every emitter has reached its peak particle count.
double search_horizon(const Program& program) {
    std::vector<double> horizons;
    horizons.reserve(program.emitters.size());
    for (const EmitterProgram& emitter : program.emitters)
        horizons.push_back(schedule_horizon(emitter) + accumulation_time(program, emitter));
    for (const size_t parent : program.event_order)
        for (const EventOutput& event : program.emitters[parent].events)
            if (!event.goes_to_host())
                horizons[event.target] =
                    std::max(horizons[event.target],
                             horizons[parent] + accumulation_time(program, program.emitters[event.target]));
    return horizons.empty() ? 0 : *std::ranges::max_element(horizons);
}

// Estimates the CPU cost of one step of an emitter, in steps of one ordinary particle.
double step_cost(const EmitterProgram& emitter, double particles) {
    constexpr double emitter_overhead = 200, copy_overhead = 20, neighbour_search = 20, pair = 0.1;
    double per_particle = 1;
    for (const Interaction& interaction : emitter.interactions)
        per_particle +=
            interaction.kind == Interaction::Kind::all_pairs ? pair * particles : neighbour_search;
    return emitter_overhead + copy_overhead * emitter.schedule.copies + per_particle * particles;
}

// Returns the particle count at each step from time 0 up to the horizon, or until the budget is spent.
// Emitters without a renderer count only if no emitter has one.
std::vector<double> count_particles(Player& player, double horizon, double budget) {
    const Program& program = player.program();
    const double steps_per_second = program.steps_per_second;
    const bool draws_nothing = std::ranges::all_of(
        program.emitters, [](const EmitterProgram& emitter) { return emitter.draws.empty(); });
    for (const EmitterProgram& emitter : program.emitters)
        budget -= program.prewarm * steps_per_second * step_cost(emitter, emitter.capacity.initial_slots);

    std::vector<double> counts;
    for (double step = 0; step <= std::ceil(horizon * steps_per_second) && budget > 0; ++step) {
        player.seek(step / steps_per_second);
        double& count = counts.emplace_back();
        for (size_t i = 0; i < program.emitters.size(); ++i) {
            const double alive = player.particle_counts(i).alive;
            count += draws_nothing || !program.emitters[i].draws.empty() ? alive : 0;
            budget -= step_cost(program.emitters[i], alive);
        }
    }
    return counts;
}

// Returns the view-projection matrix of the scene's own camera. The aspect ratio is fixed, so that the
// default time does not depend on the size of the image.
std::optional<glm::dmat4> scene_view_projection(const Program& program) {
    constexpr double aspect = 16.0 / 9;
    if (!program.loaded_scene->scene.camera)
        return {};
    const SceneCamera camera = camera_for(program, aspect, 0, {});
    return glm::dmat4(camera.projection(aspect) * camera.view());
}

// Returns whether a sphere reaches inside all four side planes of a frustum.
bool is_in_view(const glm::dmat4& view_projection, const glm::dvec3& centre, double radius) {
    const glm::dmat4 rows = glm::transpose(view_projection);
    const std::array sides{rows[3] + rows[0], rows[3] - rows[0], rows[3] + rows[1], rows[3] - rows[1]};
    return std::ranges::all_of(sides, [&](const glm::dvec4& side) {
        return glm::dot(side, glm::dvec4(centre, 1)) >= -radius * glm::length(glm::dvec3(side));
    });
}

// Measures how much there is to see. For each emitter, it multiplies the side of a square with the particles'
// alpha-weighted area by the radius of the cloud. The result is small for a burst that is still at one point,
// and for one that has faded, shrunk or left the view of the scene's camera.
double visibility(Player& player) {
    const std::optional<glm::dmat4> view_projection = scene_view_projection(player.program());
    double total = 0;
    for (size_t emitter = 0; emitter < player.program().emitters.size(); ++emitter) {
        if (player.program().emitters[emitter].draws.empty())
            continue;
        // Welford's online algorithm accumulates the variance of the positions.
        double count = 0, area = 0, squared_deviations = 0;
        glm::dvec3 mean(0);
        for (const ParticleState& p : player.particles(emitter)) {
            const glm::dvec3 position(p.position[0], p.position[1], p.position[2]), offset = position - mean;
            const double covered = std::abs(double{p.size[0]} * p.size[1]) * std::clamp(p.color[3], 0.F, 1.F);
            if (!std::isfinite(covered + glm::dot(offset, offset)) ||
                (view_projection && !is_in_view(*view_projection, position, p.bounding_radius)))
                continue;
            area += covered;
            mean += offset / ++count;
            squared_deviations += glm::dot(offset, position - mean);
        }
        if (count > 0)
            total += std::sqrt(area) * std::sqrt((squared_deviations + area) / count);
    }
    return total;
}

// Returns whether the effect never ends and has no pauses, so that it cannot be empty once it has started.
bool is_continuous(const Program& program) {
    return std::ranges::any_of(program.emitters, [](const EmitterProgram& emitter) {
        const Schedule& schedule = emitter.schedule;
        return schedule.has_rate ? std::isinf(last_spawn_time(schedule))
                                 : !emitter.is_sub_emitter && std::isinf(emitter.max_lifetime);
    });
}

// Picks up to `max_steps` evenly spaced entries of `steps`.
std::vector<size_t> subsample(const std::vector<size_t>& steps, size_t max_steps) {
    assert(max_steps >= 2);
    if (steps.size() <= max_steps)
        return steps;
    std::vector<size_t> picked(max_steps);
    for (size_t i = 0; i < max_steps; ++i)
        picked[i] = steps[i * (steps.size() - 1) / (max_steps - 1)];
    return picked;
}

} // namespace

double find_fullest_time(Player& player, double budget) {
    constexpr double full_count = 0.9; // The fraction of the peak count from which a step is a candidate.
    constexpr double full_visibility = 0.5; // Visibility above this fraction of the best earns no more score.
    constexpr double min_estimate_visibility = 0.25; // The fraction of the best that keeps the estimate.
    constexpr double visibility_cost = 10;           // Per particle, in the unit of the budget.
    const Program& program = player.program();
    const double estimate = showcase_time(program), steps_per_second = program.steps_per_second;

    const std::vector<double> counts =
        count_particles(player, std::max(search_horizon(program), estimate), budget);
    const auto peak = std::ranges::max_element(counts);
    const auto estimate_step = static_cast<size_t>(std::ceil(estimate * steps_per_second));
    const bool reached_estimate = estimate_step < counts.size();
    if (peak == counts.end() || *peak == 0 || (!reached_estimate && is_continuous(program)))
        return estimate;

    std::vector<size_t> steps;
    for (size_t step = 0; step < counts.size(); ++step)
        if (counts[step] >= full_count * *peak)
            steps.push_back(step);
    const bool is_estimate_full = std::ranges::binary_search(steps, estimate_step);
    steps = subsample(steps, static_cast<size_t>(std::clamp(budget / (visibility_cost * *peak), 2.0, 32.0)));
    steps.push_back(static_cast<size_t>(peak - counts.begin()));
    if (is_estimate_full)
        steps.push_back(estimate_step);
    std::ranges::sort(steps);

    std::vector<double> visibilities;
    visibilities.reserve(steps.size());
    for (const size_t step : steps) {
        player.seek(static_cast<double>(step) / steps_per_second);
        visibilities.push_back(visibility(player));
    }
    const double max_visibility = *std::ranges::max_element(visibilities);

    size_t best_step = 0;
    double best_score = -1;
    for (size_t i = 0; i < steps.size(); ++i) {
        const double relative = max_visibility > 0 ? visibilities[i] / max_visibility : 1;
        if (steps[i] == estimate_step && relative >= min_estimate_visibility)
            return estimate;
        if (const double score = counts[steps[i]] * std::min(relative, full_visibility); score > best_score) {
            best_score = score;
            best_step = steps[i];
        }
    }
    return static_cast<double>(best_step) / steps_per_second;
}

} // namespace mote::cli
