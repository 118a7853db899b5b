#include "compiler/analysis/lint.hpp"

#include "compiler/analysis/spawn_bounds.hpp"
#include "compiler/appearance.hpp"
#include "format/text.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

namespace mote {
namespace {

// A placement may well use a parameter to turn one emitter off.
bool is_tuned_from_outside(const EffectNode& node) {
    return node.placement != nullptr && !node.placement->parameters.empty();
}

struct Invisibility {
    SourceLocation location;
    const char *reason, *help;
};

std::optional<Invisibility> invisibility(const EmitterContext& context, const Scope& scope,
                                         const RenderData& look, const Appearance& appearance) {
    const auto is_nil = [&](Float value) {
        return context.bounds(value, EmitterContext::Case::lifelong).high <= 0;
    };
    const Emitter& emitter = context.emitter;
    const Renderer& renderer = *appearance.renderer;

    const bool needs_height =
        std::string_view(appearance.style.shader) == "billboard" && !renderer.has("stretch");
    if (renderer.scale && (is_nil(look.size[0]) || (needs_height && is_nil(look.size[1]))))
        return {{emitter.location_of("size"), "its size is always 0", "Give it a size above 0."}};
    if (renderer.scale && is_nil(scope.eval(renderer.scale)))
        return {{renderer.scale.form->location, "this scales it to nothing", "Make it more than 0."}};

    for (const bool of_renderer : {false, true}) {
        const std::array<Float, 4> color = of_renderer ? scope.eval(renderer.color) : look.color;
        const SourceLocation location =
            of_renderer ? renderer.location_of("color") : emitter.location_of("color");
        const bool is_black =
            is_nil(color[0]) && is_nil(color[1]) && is_nil(color[2]) && !renderer.has("material");
        if (renderer.blend != Blend::opaque && is_nil(color[3]) &&
            (renderer.blend != Blend::premultiplied || is_black))
            return {{location, "its alpha is always 0", "Alpha comes last, and 0 is clear: raise it."}};
        if (renderer.blend == Blend::additive && is_black)
            return {
                {location, "it is black, which adds no light", R"(Give it a colour, or blend by "alpha".)"}};
    }
    return {};
}

void lint_visibility(const EmitterContext& context, const FrameSample& frame_sample, const RenderData& look,
                     const EmitterBounds& emission, const EmitterProgram& program) {
    const Emitter& emitter = context.emitter;
    // With no renderer, or with events, it is not there to be seen.
    if (program.draws.empty() || !emitter.events.empty() || is_tuned_from_outside(context.node))
        return;
    Scope scope =
        context.particle_scope(frame_sample.constants, frame_sample.body, frame_sample.age, frame_sample.lag);
    scope.define("along", scope.variable("life"));

    std::optional<Invisibility> cause;
    if (emission.worst.lifetime <= 0)
        cause = {emitter.location_of("lifetime"), "its lifetime is always 0", "Give it a lifetime above 0."};
    for (size_t i = 0; emission.worst.lifetime > 0 && i < program.draws.size(); ++i) {
        cause = invisibility(context, scope, look, *program.draws[i].appearance);
        if (!cause)
            return;
    }
    if (cause)
        context.diagnostics.report(
            Code::never_visible, cause->location,
            fmt::format("the emitter {} can never be seen: {}", in_quotes(program.name), cause->reason),
            cause->help);
}

// The (ωh)² at which a step of h seconds stops damping a spring, for z = damping·h / mass. There the step's
// matrix, with its exact drag, has the eigenvalue -1.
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

    // Where both vary, the stiffest and the lightest may never be the same particle.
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
                "this spring will blow up: stiffness / mass reaches {:.6g}, and must stay under {:.6g}",
                omega_squared, stability_limit(z) / (h * h)),
            fmt::format(R"(Lower "stiffness", raise "mass", or raise "steps_per_second" to {:.9g} or more.)",
                        std::floor(std::sqrt(omega_squared) / 2) + 1));
}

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
        const double location = std::min(time / slice_, static_cast<double>(slices));
        const size_t whole = std::min(static_cast<size_t>(location), slices - 1);
        double births = std::lerp(flowed_[whole], flowed_[whole + 1], location - static_cast<double>(whole));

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
std::vector<double> typical_lives(const Emitter& emitter, const EmitterBounds& emission) {
    const ValueForm& form = *emitter.lifetime.form;
    const bool is_uniform =
        form.kind == ValueForm::Kind::range && std::ranges::all_of(form.parts, [](const ValueForm& end) {
            return end.kind == ValueForm::Kind::constant;
        });
    if (emission.can_be_killed || !is_uniform)
        return {emission.can_be_killed ? 0 : emission.typical.min_lifetime};
    std::vector<double> lives(8);
    for (size_t i = 0; i < lives.size(); ++i)
        lives[i] = std::lerp(emission.typical.min_lifetime, emission.typical.lifetime,
                             (static_cast<double>(i) + 0.5) / static_cast<double>(lives.size()));
    return lives;
}

// Estimates the peak particle count from an emitter's own rate and bursts, with default parameters and no
// capacity. SpawnBounds gives an upper bound; this errs low, so that a warning based on it is reliable.
double expected_peak(const EmitterContext& context, const EmitterBounds& emission) {
    const Schedule& schedule = emission.schedule;
    const std::vector<double> lives = typical_lives(context.emitter, emission);
    constexpr double first_seconds = 10, a_day = 86'400, instant = 1e-6;
    const double horizon =
        std::min({lives.back() + first_seconds, a_day, schedule.loop ? infinity : schedule.duration});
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

void lint_capacity(const EmitterContext& context, const EmitterBounds& emission,
                   const EmitterProgram& program) {
    const Emitter& emitter = context.emitter;
    if (!emitter.capacity || program.schedule.needs_nearest_copy)
        return;
    const double peak = std::floor(expected_peak(context, emission) + 1e-6);
    if (peak <= *emitter.capacity)
        return;
    const bool has_end =
        std::isfinite(emission.typical.lifetime) || std::isfinite(last_spawn_time(emission.schedule));
    context.diagnostics.report(
        Code::dropped_births, emitter.location_of("capacity"),
        fmt::format("the emitter {} will drop births: {}, and it holds {}", in_quotes(program.name),
                    has_end ? fmt::format("about {:.9g} particles would be alive", peak)
                            : "its particles never die",
                    *emitter.capacity),
        has_end ? R"(Raise "capacity", or leave it out to have it derived.)"
                : R"(Give it a "lifetime" or a "duration", or allow "dropped_births".)");
}

// A parameter's default is not known to be a colour until it is used as one.
void lint_color_parameter(const EmitterContext& context) {
    const std::string& name = context.emitter.color.form->expression;
    if (!ir::is_identifier(name))
        return;
    for (const Entry<Parameter>& parameter : context.node.effect->parameters)
        if (parameter.name == name && parameter.value.initial.components.size() >= 3)
            check_color_scale(parameter.value.initial.components, parameter.value.location_of("default"),
                              context.diagnostics);
}

bool emits_by_itself(const EmitterBounds& emission) {
    const Schedule& schedule = emission.schedule;
    EmissionBounds output = emission.worst;
    // A rate gives its first birth when a whole one has built up.
    if (!schedule.loop && output.rate / schedule.copies * schedule.duration < 1 - 1e-6)
        output.rate = 0;
    return output.spawns_within(schedule, 1e9) > 0;
}

// A burst after the end, and a collision with nothing to hit, have had their own warnings.
bool is_explained(const EventGraph& event_graph, const EventGraph::Entry& entry,
                  std::span<const EmitterBounds> emissions) {
    const Emitter& emitter = *entry.emitter;
    return std::ranges::any_of(
               emitter.bursts,
               [&](const Burst& burst) { return burst.time > emitter.duration.value_or(infinity); }) ||
           std::ranges::any_of(entry.parents, [&](const EventGraph::Parent& parent) {
               const EmitterBounds& source = emissions[parent.emitter];
               return event_graph.event_of(parent).on == Trigger::collision && !source.can_bounce &&
                      !source.can_be_killed;
           });
}

} // namespace

void lint_emitter(const EmitterContext& context, const FrameSample& frame_sample, const RenderData& look,
                  const EmitterBounds& emission, const EmitterProgram& program) {
    const bool is_stand_in = context.node.effect->emitters.empty();
    if (is_stand_in || context.emitter.has_errors || context.node.effect->has_errors)
        return;
    lint_visibility(context, frame_sample, look, emission, program);
    lint_springs(context, frame_sample);
    lint_capacity(context, emission, program);
    lint_color_parameter(context);
}

void lint_never_emits(const EventGraph& event_graph, std::span<const EmitterBounds> emissions,
                      Diagnostics& diagnostics) {
    SpawnBounds bounds(event_graph, emissions, &EmitterBounds::worst);
    std::vector<bool> is_barren(emissions.size());
    for (const size_t i : event_graph.parents_first()) {
        const EventGraph::Entry& entry = event_graph.emitters()[i];
        if (emits_by_itself(emissions[i]))
            continue;
        // The first of a chain is the one to mend.
        is_barren[i] = !entry.parents.empty() &&
                       std::ranges::all_of(entry.parents, [&](const EventGraph::Parent& parent) {
                           return is_barren[parent.emitter];
                       });
        if (is_barren[i] || (!entry.parents.empty() && bounds.spawns_within(i, 1e9, 0) > 0))
            continue;
        is_barren[i] = true;
        if (is_tuned_from_outside(*entry.node) || is_explained(event_graph, entry, emissions))
            continue;
        const Emitter& emitter = *entry.emitter;
        const bool is_too_short = emissions[i].worst.rate > 0;
        entry.node->set_include_chain(diagnostics);
        diagnostics.report(
            Code::never_emits,
            emitter.location_of(is_too_short          ? "duration"
                                : emitter.has("rate") ? "rate"
                                                      : "bursts"),
            fmt::format("the emitter {} never emits", in_quotes(emitter.name.value_or(""))),
            is_too_short
                ? R"(It ends before its "rate" has built up one birth: lengthen "duration", or use "bursts".)"
            : entry.parents.empty()
                ? R"(Give it a "rate" above 0 or "bursts", or name it in another emitter's "events".)"
                : R"(The events that name it never happen, or have a "count" of 0.)");
    }
}

void UsedParameters::add(const EmitterContext& traced) {
    for (const auto& [node, globals] : traced.globals())
        names_[node->effect].insert(globals.used_parameters.begin(), globals.used_parameters.end());
}

void UsedParameters::report_the_others(const EffectTree& tree, Diagnostics& diagnostics) {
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
    }
}

} // namespace mote
