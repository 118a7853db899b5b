#include "compiler/lint.hpp"

#include "compiler/appearance.hpp"
#include "compiler/census.hpp"
#include "compiler/population.hpp"
#include "format/text.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

namespace mote {
namespace {

// A placement may well use a parameter to turn one emitter off.
bool is_tuned_from_outside(const Layer& layer) {
    return layer.placement != nullptr && !layer.placement->parameters.empty();
}

struct Invisibility {
    SourceLocation location;
    const char *reason, *help;
};

std::optional<Invisibility> invisibility(const EmitterContext& context, const Scope& scope, const Look& look,
                                         const Appearance& appearance) {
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

void lint_visibility(const EmitterContext& context, const FrameSample& glimpse, const Look& look,
                     const Emission& emission, const EmitterProgram& program) {
    const Emitter& emitter = context.emitter;
    // With no renderer, or with events, it is not there to be seen.
    if (program.draws.empty() || !emitter.events.empty() || is_tuned_from_outside(context.layer))
        return;
    Scope scope = context.particle_scope(glimpse.identity, glimpse.body, glimpse.age, glimpse.lag);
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

void lint_springs(const EmitterContext& context, const FrameSample& glimpse) {
    const Force* first = nullptr;
    Force::SpringConstants all;
    const Scope own = context.particle_scope(glimpse.identity, glimpse.body, glimpse.age, glimpse.lag);
    for (const Acting<Force>& force : context.forces) {
        const auto spring = force.module->spring_constants(
            force.layer == &context.layer
                ? own
                : context.particle_scope(glimpse.identity, glimpse.body, glimpse.age, glimpse.lag, {},
                                         *force.layer));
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

void lint_capacity(const EmitterContext& context, const Emission& emission, const EmitterProgram& program) {
    const Emitter& emitter = context.emitter;
    if (!emitter.capacity || program.schedule.needs_nearest_copy)
        return;
    const double peak = std::floor(expected_peak(context, emission) + 1e-6);
    if (peak <= *emitter.capacity)
        return;
    const bool has_end =
        std::isfinite(emission.typical.lifetime) || std::isfinite(last_birth(emission.schedule));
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
    for (const Entry<Parameter>& parameter : context.layer.effect->parameters)
        if (parameter.name == name && parameter.value.initial.components.size() >= 3)
            check_color_scale(parameter.value.initial.components, parameter.value.location_of("default"),
                              context.diagnostics);
}

bool emits_by_itself(const Emission& emission) {
    const Schedule& schedule = emission.schedule;
    Output output = emission.worst;
    // A rate gives its first birth when a whole one has built up.
    if (!schedule.loop && output.rate / schedule.copies * schedule.duration < 1 - 1e-6)
        output.rate = 0;
    return output.births_within(schedule, 1e9) > 0;
}

// A burst after the end, and a collision with nothing to hit, have had their own warnings.
bool is_explained(const Lineage& lineage, const Lineage::Member& member,
                  std::span<const Emission> emissions) {
    const Emitter& emitter = *member.emitter;
    return std::ranges::any_of(
               emitter.bursts,
               [&](const Burst& burst) { return burst.time > emitter.duration.value_or(endless); }) ||
           std::ranges::any_of(member.parents, [&](const Lineage::Parent& parent) {
               const Emission& source = emissions[parent.emitter];
               return lineage.event_of(parent).on == Trigger::collision && !source.can_bounce &&
                      !source.can_be_killed;
           });
}

} // namespace

void lint_emitter(const EmitterContext& context, const FrameSample& glimpse, const Look& look,
                  const Emission& emission, const EmitterProgram& program) {
    const bool is_stand_in = context.layer.effect->emitters.empty();
    if (is_stand_in || context.emitter.has_errors || context.layer.effect->has_errors)
        return;
    lint_visibility(context, glimpse, look, emission, program);
    lint_springs(context, glimpse);
    lint_capacity(context, emission, program);
    lint_color_parameter(context);
}

void lint_births(const Lineage& lineage, std::span<const Emission> emissions, Diagnostics& diagnostics) {
    Census census(lineage, emissions, &Emission::worst);
    std::vector<bool> is_barren(emissions.size());
    for (const size_t i : lineage.parents_first()) {
        const Lineage::Member& member = lineage.members()[i];
        if (emits_by_itself(emissions[i]))
            continue;
        // The first of a chain is the one to mend.
        is_barren[i] = !member.parents.empty() &&
                       std::ranges::all_of(member.parents, [&](const Lineage::Parent& parent) {
                           return is_barren[parent.emitter];
                       });
        if (is_barren[i] || (!member.parents.empty() && census.births_within(i, 1e9, 0) > 0))
            continue;
        is_barren[i] = true;
        if (is_tuned_from_outside(*member.layer) || is_explained(lineage, member, emissions))
            continue;
        const Emitter& emitter = *member.emitter;
        const bool is_too_short = emissions[i].worst.rate > 0;
        member.layer->lead_to(diagnostics);
        diagnostics.report(
            Code::never_emits,
            emitter.location_of(is_too_short          ? "duration"
                                : emitter.has("rate") ? "rate"
                                                      : "bursts"),
            fmt::format("the emitter {} never emits", in_quotes(emitter.name.value_or(""))),
            is_too_short
                ? R"(It ends before its "rate" has built up one birth: lengthen "duration", or use "bursts".)"
            : member.parents.empty()
                ? R"(Give it a "rate" above 0 or "bursts", or name it in another emitter's "events".)"
                : R"(The events that name it never happen, or have a "count" of 0.)");
    }
}

void UsedParameters::add(const EmitterContext& traced) {
    for (const auto& [layer, globals] : traced.globals())
        names_[layer->effect].insert(globals.used_parameters.begin(), globals.used_parameters.end());
}

void UsedParameters::report_the_others(const Nesting& nesting, Diagnostics& diagnostics) {
    std::set<const EffectDefinition*> seen;
    for (const Layer& layer : nesting.layers()) {
        if (!seen.insert(layer.effect).second)
            continue;
        layer.lead_to(diagnostics);
        for (const Entry<Parameter>& parameter : layer.effect->parameters)
            if (!names_[layer.effect].contains(parameter.name))
                diagnostics.report(Code::unused_parameter, parameter.name_location,
                                   fmt::format("the parameter {} is never used", in_quotes(parameter.name)),
                                   "Use it in an expression, or remove it.");
    }
}

} // namespace mote
