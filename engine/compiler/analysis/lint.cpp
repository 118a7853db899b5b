#include "compiler/analysis/lint.hpp"

#include "compiler/analysis/spawn_bounds.hpp"
#include "format/text.hpp"
#include "modules/renderers/draw_state.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

namespace mote {
namespace {

// A placement may disable an emitter on purpose through a parameter, so such emitters get no warning.
bool has_parameter_overrides(const EffectNode& node) {
    return node.placement != nullptr && !node.placement->parameters.empty();
}

struct Invisibility {
    SourceLocation location;
    const char *reason, *help;
};

std::optional<Invisibility> invisibility(const EmitterContext& context, const Scope& scope,
                                         const RenderData& render_data, const Draw& draw) {
    const auto is_always_zero = [&](Float value) {
        return context.bounds(value, EmitterContext::Case::lifelong).high <= 0;
    };
    const Emitter& emitter = context.emitter;
    const Renderer& renderer = *draw.renderer;

    const bool needs_height = draw.state->primitive == Primitive::billboard && !renderer.has("stretch");
    if (renderer.scale &&
        (is_always_zero(render_data.size[0]) || (needs_height && is_always_zero(render_data.size[1]))))
        return {{emitter.location_of("size"), "its size is always 0", "Give it a size above 0."}};
    if (renderer.scale && is_always_zero(scope.eval(renderer.scale)))
        return {{renderer.scale.form->location, "this scale is always 0", "Make it more than 0."}};

    if (renderer.pixel && (renderer.pixel->color || renderer.pixel->rim))
        return {};
    for (const bool of_renderer : {false, true}) {
        const std::array<Float, 4> color = of_renderer ? scope.eval(renderer.color) : render_data.color;
        const SourceLocation location =
            of_renderer ? renderer.location_of("color") : emitter.location_of("color");
        const bool is_black = is_always_zero(color[0]) && is_always_zero(color[1]) &&
                              is_always_zero(color[2]) && !renderer.has("material");
        if (renderer.blend != Blend::opaque && is_always_zero(color[3]) &&
            (renderer.blend != Blend::premultiplied || is_black))
            return {{location, "its alpha is always 0",
                     "Alpha is the last component, and 0 is fully transparent. Raise it."}};
        if (renderer.blend == Blend::additive && is_black)
            return {{location, "it is black, which adds no light",
                     R"(Give it a colour, or set "blend" to "alpha".)"}};
    }
    return {};
}

void lint_visibility(const EmitterContext& context, const FrameSample& frame_sample,
                     const RenderData& render_data, const EmitterBounds& emitter_bounds,
                     const EmitterProgram& program) {
    const Emitter& emitter = context.emitter;
    // An emitter without renderers, or with events or children, may be invisible on purpose.
    if (program.draws.empty() || !program.events.empty() || has_parameter_overrides(context.node))
        return;
    Scope scope =
        context.particle_scope(frame_sample.constants, frame_sample.body, frame_sample.age, frame_sample.lag);
    scope.define("along", scope.variable("life"));

    std::optional<Invisibility> cause;
    if (emitter_bounds.worst.lifetime <= 0)
        cause = {emitter.location_of("lifetime"), "its lifetime is always 0", "Give it a lifetime above 0."};
    for (size_t i = 0; emitter_bounds.worst.lifetime > 0 && i < program.draws.size(); ++i) {
        cause = invisibility(context, scope, render_data, program.draws[i]);
        if (!cause)
            return;
    }
    if (cause)
        context.diagnostics.report(
            Code::never_visible, cause->location,
            fmt::format("the emitter {} can never be seen: {}", in_quotes(program.name), cause->reason),
            cause->help);
}

// Returns the (ωh)² at which a spring becomes unstable with a step of h seconds, for z = damping·h / mass. At
// that value the update matrix of `integrate_exact` has the eigenvalue -1.
double stability_limit(double z) {
    if (z < 1e-4)
        return 4;
    const double kept = std::exp(-z), phi1 = (1 - kept) / z, phi2 = (1 - phi1) / z;
    return 2 * (1 + kept) / (phi1 + phi2 * (1 + kept) - phi1 * phi1);
}

void lint_springs(const EmitterContext& context, const FrameSample& frame_sample) {
    const Force* first = nullptr;
    Force::SpringConstants all;
    const Scope own =
        context.particle_scope(frame_sample.constants, frame_sample.body, frame_sample.age, frame_sample.lag);
    for (const ActiveModule<Force>& force : context.forces) {
        const auto spring = force.module->spring_constants(
            force.node == &context.node
                ? own
                : context.particle_scope(frame_sample.constants, frame_sample.body, frame_sample.age,
                                         frame_sample.lag, {}, *force.node));
        if (!spring)
            continue;
        first = first != nullptr ? first : force.module;
        all = {all.stiffness + spring->stiffness, all.damping + spring->damping};
    }
    if (first == nullptr)
        return;

    // If both vary per particle, the highest stiffness and the lowest mass may never occur together.
    const Float mass = own.variable("mass")[0];
    const ir::Interval per_mass = context.bounds(all.stiffness / mass, EmitterContext::Case::typical);
    const double omega_squared =
        (varies(mass) && varies(all.stiffness)) || per_mass.high > 1e11 ? per_mass.low : per_mass.high;
    const double h = context.seconds_per_step();
    const double z = context.bounds(all.damping / mass, EmitterContext::Case::typical).high * h;
    if (std::isfinite(z) && omega_squared * h * h >= stability_limit(z))
        context.diagnostics.report(
            Code::unstable_spring, first->location_of("stiffness"),
            fmt::format(
                "this spring is unstable: stiffness / mass reaches {:.6g}, and must stay under {:.6g}",
                omega_squared, stability_limit(z) / (h * h)),
            fmt::format(R"(Lower "stiffness", raise "mass", or raise "steps_per_second" to {:.9g} or more.)",
                        std::floor(std::sqrt(omega_squared) / 2) + 1));
}

// Estimates the cumulative spawn count as a function of the seconds since the emitter started.
class SpawnCountEstimate {
public:
    SpawnCountEstimate(const Program& program, const Schedule& schedule, double horizon)
        : schedule_(schedule), uniforms_(default_uniforms(program)),
          slice_(std::max(horizon, 1e-9) / slices) {
        std::vector<double> rates;
        for (size_t i = 0; i < slices; ++i) {
            // Golden-ratio jitter keeps the samples from aliasing with a periodic rate.
            const auto slice = static_cast<double>(i);
            rates.push_back(
                over_copies(schedule.rates, (slice + std::fmod(0.5 + slice * 0.6180339887, 1)) * slice_));
        }
        const double confidence = std::ranges::min(rates) == std::ranges::max(rates) ? 1 : 0.9;
        for (const double rate : rates)
            cumulative_.push_back(cumulative_.back() + rate * slice_ * confidence);
        for (size_t i = 0; i < std::min(schedule.bursts.size(), max_bursts); ++i)
            counts_.push_back(over_copies(schedule.bursts[i].count, schedule.bursts[i].time));
    }

    double until(double time) const {
        if (time < 0)
            return 0;
        const double location = std::min(time / slice_, static_cast<double>(slices));
        const size_t whole = std::min(static_cast<size_t>(location), slices - 1);
        double spawns =
            std::lerp(cumulative_[whole], cumulative_[whole + 1], location - static_cast<double>(whole));

        const double loops = schedule_.loop ? std::floor(time / schedule_.duration) : 0;
        const double within = loops > 0 ? time - loops * schedule_.duration : time;
        for (size_t i = 0; i < counts_.size(); ++i) {
            const Schedule::Burst& burst = schedule_.bursts[i];
            const double so_far =
                std::clamp(std::floor((within - burst.time) / burst.interval) + 1, 0.0, burst.occurrences);
            spawns += counts_[i] * (so_far + (loops > 0 ? loops * burst.occurrences : 0));
        }
        return spawns;
    }

    static constexpr size_t slices = 128, max_bursts = 128;

private:
    double over_copies(const ir::Kernel& kernel, double time) {
        const uint32_t samples = std::min(schedule_.copies, 4U);
        ir::HostEvaluator evaluator(kernel);
        uniforms_[static_cast<size_t>(Uniform::time)] = schedule_.start + time;
        double sum = 0;
        for (uint32_t i = 0; i < samples; ++i) {
            const uint32_t copy = (2 * i + 1) * schedule_.copies / (2 * samples);
            uniforms_[static_cast<size_t>(Uniform::copy)] = copy;
            evaluator.run(uniforms_);
            sum += std::isfinite(evaluator.output(0)) ? evaluator.output(0) : 0;
        }
        return sum / samples * schedule_.copies;
    }

    const Schedule& schedule_;
    std::vector<double> uniforms_;
    double slice_;
    std::vector<double> cumulative_{0}, counts_;
};

// Returns sample lifetimes, each of which represents an equal fraction of the particles.
std::vector<double> sample_lifetimes(const Emitter& emitter, const EmitterBounds& emitter_bounds) {
    const ValueForm& form = *emitter.lifetime.form;
    const bool is_uniform =
        form.kind == ValueForm::Kind::range && std::ranges::all_of(form.parts, [](const ValueForm& end) {
            return end.kind == ValueForm::Kind::constant;
        });
    if (emitter_bounds.can_be_killed || !is_uniform)
        return {emitter_bounds.can_be_killed ? 0 : emitter_bounds.typical.min_lifetime};
    std::vector<double> lifetimes(8);
    for (size_t i = 0; i < lifetimes.size(); ++i)
        lifetimes[i] = std::lerp(emitter_bounds.typical.min_lifetime, emitter_bounds.typical.lifetime,
                                 (static_cast<double>(i) + 0.5) / static_cast<double>(lifetimes.size()));
    return lifetimes;
}

// Estimates the peak particle count from an emitter's own rate and bursts, with default parameters and no
// capacity. SpawnBounds gives an upper bound; this errs low, so that a warning based on it is reliable.
double expected_peak(const EmitterContext& context, const EmitterBounds& emitter_bounds) {
    const Schedule& schedule = emitter_bounds.schedule;
    const std::vector<double> lifetimes = sample_lifetimes(context.emitter, emitter_bounds);
    constexpr double first_seconds = 10, seconds_per_day = 86'400, instant = 1e-6;
    const double horizon = std::min(
        {lifetimes.back() + first_seconds, seconds_per_day, schedule.loop ? infinity : schedule.duration});
    const SpawnCountEstimate tally(context.program, schedule, horizon);

    std::vector<double> times;
    for (size_t i = 1; i <= SpawnCountEstimate::slices; ++i)
        times.push_back(horizon * static_cast<double>(i) / SpawnCountEstimate::slices);
    for (size_t i = 0; i < std::min(schedule.bursts.size(), SpawnCountEstimate::max_bursts); ++i)
        times.push_back(schedule.bursts[i].time);

    double peak = 0;
    for (const double time : times) {
        // A particle stops counting exactly when its lifetime ends, but always counts at its spawn time.
        double alive = 0;
        for (const double lifetime : lifetimes)
            alive +=
                tally.until(time + instant) - tally.until(time + instant - std::max(lifetime, 2 * instant));
        peak = std::max(peak, alive / static_cast<double>(lifetimes.size()));
    }
    return peak;
}

void lint_capacity(const EmitterContext& context, const EmitterBounds& emitter_bounds,
                   const EmitterProgram& program) {
    const Emitter& emitter = context.emitter;
    if (!emitter.capacity || program.schedule.needs_nearest_copy || context.inherited.has_parent)
        return;
    const double peak = std::floor(expected_peak(context, emitter_bounds) + 1e-6);
    if (peak <= *emitter.capacity)
        return;
    const bool has_end = std::isfinite(emitter_bounds.typical.lifetime) ||
                         std::isfinite(last_spawn_time(emitter_bounds.schedule));
    context.diagnostics.report(
        Code::dropped_births, emitter.location_of("capacity"),
        fmt::format("the emitter {} will drop spawns: {}, and its capacity is {}", in_quotes(program.name),
                    has_end ? fmt::format("about {:.9g} particles would be alive", peak)
                            : "its particles never die",
                    *emitter.capacity),
        has_end ? R"(Raise "capacity", or leave it out to have it derived.)"
                : R"(Give it a "lifetime" or a "duration", or allow "dropped_births".)");
}

// Checks the default of a parameter used as `color`. Its declaration alone does not show that it is a colour.
void lint_color_parameter(const EmitterContext& context) {
    const std::string& name = context.emitter.color.form->expression;
    if (!ir::is_identifier(name))
        return;
    for (const Entry<Parameter>& parameter : context.node.effect->parameters)
        if (parameter.name == name && parameter.value.initial.components.size() >= 3)
            check_color_scale(parameter.value.initial.components, parameter.value.location_of("default"),
                              context.diagnostics);
}

bool emits_by_itself(const EmitterBounds& emitter_bounds) {
    const Schedule& schedule = emitter_bounds.schedule;
    EmissionBounds output = emitter_bounds.worst;
    // A rate spawns nothing until a whole particle has accumulated.
    if (!schedule.loop && output.rate / schedule.copies * schedule.duration < 1 - 1e-6)
        output.rate = 0;
    return output.spawns_within(schedule, 1e9) > 0;
}

// Returns whether another warning already explains why nothing spawns: a burst after the emitter's end, or a
// collision event without colliders.
bool is_explained(const EventGraph& event_graph, const EventGraph::Entry& entry,
                  std::span<const EmitterBounds> all_bounds) {
    const Emitter& emitter = *entry.emitter;
    return std::ranges::any_of(
               emitter.bursts,
               [&](const Burst& burst) { return burst.time > emitter.duration.value_or(infinity); }) ||
           std::ranges::any_of(entry.parents, [&](const EventGraph::Parent& parent) {
               const EmitterBounds& source = all_bounds[parent.emitter];
               return !event_graph.is_child_link(parent) &&
                      event_graph.event_of(parent).on == Trigger::collision && !source.can_bounce &&
                      !source.can_be_killed;
           });
}

} // namespace

void lint_emitter(const EmitterContext& context, const FrameSample& frame_sample,
                  const RenderData& render_data, const EmitterBounds& emitter_bounds,
                  const EmitterProgram& program) {
    const bool is_placeholder = context.node.effect->emitters.empty();
    if (is_placeholder || context.emitter.has_errors || context.node.effect->has_errors)
        return;
    lint_visibility(context, frame_sample, render_data, emitter_bounds, program);
    lint_springs(context, frame_sample);
    lint_capacity(context, emitter_bounds, program);
    lint_color_parameter(context);
}

void lint_never_emits(const EventGraph& event_graph, std::span<const EmitterBounds> all_bounds,
                      Diagnostics& diagnostics) {
    SpawnBounds bounds(event_graph, all_bounds, &EmitterBounds::worst);
    std::vector<bool> never_spawns(all_bounds.size());
    for (const size_t i : event_graph.parents_first()) {
        const EventGraph::Entry& entry = event_graph.emitters()[i];
        if (emits_by_itself(all_bounds[i]))
            continue;
        // Only the first emitter of an event chain is reported, because fixing it fixes the rest.
        never_spawns[i] = !entry.parents.empty() &&
                          std::ranges::all_of(entry.parents, [&](const EventGraph::Parent& parent) {
                              return never_spawns[parent.emitter];
                          });
        if (never_spawns[i] ||
            (!entry.parents.empty() && !entry.parent_emitter && bounds.spawns_within(i, 1e9, 0) > 0))
            continue;
        never_spawns[i] = true;
        if (has_parameter_overrides(*entry.node) || is_explained(event_graph, entry, all_bounds))
            continue;
        const Emitter& emitter = *entry.emitter;
        const bool is_too_short = all_bounds[i].worst.rate > 0;
        entry.node->set_include_chain(diagnostics);
        diagnostics.report(
            Code::never_emits,
            emitter.location_of(is_too_short          ? "duration"
                                : emitter.has("rate") ? "rate"
                                                      : "bursts"),
            fmt::format("the emitter {} never emits", in_quotes(emitter.name.value_or(""))),
            is_too_short
                ? R"(It ends before its "rate" accumulates one particle. Lengthen "duration", or use "bursts".)"
            : entry.parent_emitter
                ? R"(Give it a "rate" above 0 or "bursts". Each parent particle then runs them.)"
            : entry.parents.empty()
                ? R"(Give it a "rate" above 0 or "bursts", or name it in another emitter's "events".)"
                : R"(The events that name it never happen, or have a "count" of 0.)");
    }
}

void UsedNames::add(const EmitterContext& traced) {
    for (const auto& [node, globals] : traced.globals()) {
        names_[node->effect].insert(globals.used_parameters.begin(), globals.used_parameters.end());
        entries_.insert(globals.used_entries.begin(), globals.used_entries.end());
    }
}

void UsedNames::report_unused(const EffectTree& tree, Diagnostics& diagnostics) {
    std::set<const EffectDefinition*> seen;
    for (const EffectNode& node : tree.nodes()) {
        if (!seen.insert(node.effect).second)
            continue;
        node.set_include_chain(diagnostics);
        for (const Entry<Parameter>& parameter : node.effect->parameters)
            if (!names_[node.effect].contains(parameter.name))
                diagnostics.report(Code::unused_parameter, parameter.name_location,
                                   fmt::format("the parameter {} is never used", in_quotes(parameter.name)),
                                   "Use it in an expression, or remove it.");
        const auto report_entries = [&](const auto& entries, const char* noun) {
            for (const auto& entry : entries)
                if (!entries_.contains(&entry))
                    diagnostics.report(Code::unused_name, entry.name_location,
                                       fmt::format("the {} {} is never used", noun, in_quotes(entry.name)),
                                       "Use it, or remove it.");
        };
        report_entries(node.effect->named_values, "value");
        report_entries(node.effect->textures, "texture");
        for (const Emitter& emitter : node.effect->emitters)
            report_entries(emitter.named_values, "value");
    }
}

} // namespace mote
