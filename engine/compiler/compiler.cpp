#include "compiler/compiler.hpp"

#include "assets/library.hpp"
#include "compiler/backend_choice.hpp"
#include "compiler/capacity.hpp"
#include "compiler/closed_form.hpp"
#include "compiler/draws.hpp"
#include "compiler/events.hpp"
#include "compiler/farthest.hpp"
#include "compiler/gizmos.hpp"
#include "compiler/scenery.hpp"
#include "effect/object_colliders.hpp"
#include "format/files.hpp"
#include "format/from_json.hpp"
#include "format/limits.hpp"

#include <algorithm>

namespace mote {
namespace {

bool needs_nearest_copy(const EmitterProgram& emitter) {
    const auto reads = [](const ir::Kernel& kernel) {
        return kernel.reads({ir::Bank::copy, 0}) ||
               kernel.reads({ir::Bank::uniform, static_cast<uint32_t>(Uniform::nearest_copy)});
    };
    const auto kernels = named_kernels(emitter);
    return reads(emitter.schedule.rates) ||
           std::ranges::any_of(emitter.schedule.bursts, reads, &Schedule::Burst::count) ||
           std::ranges::any_of(kernels, [&](const auto& named) { return reads(*named.second); });
}

// All but the capacity, which depends on the other emitters too.
Emission compile_emitter(const EmitterContext& context, std::span<const size_t> targets,
                         EmitterProgram& out) {
    const Emitter& emitter = context.emitter;
    out.name = context.layer.prefix + emitter.name.value_or("");
    out.place = emitter.place;
    out.backend = emitter.backend;
    out.steps_per_second = context.program.steps_per_second;
    out.has_parents = context.heritage.has_parents;

    Layout layout;
    const Life life = trace_life(context, layout);
    const Look look = trace_look(context, life.glimpse);
    const Look shown = as_shown(context, look);
    std::vector<ir::Ref> state = state_outputs(shown, life.glimpse);
    const std::vector<TracedDraw> draws = trace_draws(context, life, look, layout, context.assets);
    TracedEvents events = trace_events(context, life, targets, layout);
    std::vector<ir::Ref>&spawn = events.spawn_outputs, &step = events.step_outputs;
    spawn.insert(spawn.begin(), life.after_birth.alive.ref);
    step.insert(step.begin(), life.after_step.alive.ref);

    out.closed_form = trace_closed_form(context, life, layout);
    Float reach = 0;
    for (const TracedDraw& traced : draws)
        reach = max(traced.reach, reach);

    state.push_back(reach.ref);
    std::vector<ir::Ref> read_later = state;
    read_later.insert(read_later.end(), step.begin(), step.end());
    for (const TracedDraw& traced : draws)
        read_later.insert(read_later.end(), traced.outputs.begin(), traced.outputs.end());
    for (const Interactions::Traced& traced : life.interactions.traced)
        read_later.insert(read_later.end(), traced.probe.begin(), traced.probe.end());
    out.attributes = layout.finish(read_later, life.glimpse.identity.copy);
    out.copy_attribute = layout.stored_at(life.glimpse.identity.copy);

    out.spawn = layout.spawn_kernel(spawn);
    out.step = layout.step_kernel(step);
    out.substeps = ir::make_host_kernel({life.interactions.substeps(context.seconds_per_step())});
    out.interactions = life.interactions.finish(layout);
    finish_closed_form(out.closed_form, layout, out.spawn);
    out.lifespan_at_birth = layout.birth_kernel(life.lifespan_at_birth);
    out.lifespan = layout.kernel(life.lifespan);
    out.state = layout.kernel(state);
    out.extent = layout.kernel(
        std::array{shown.position.x.ref, shown.position.y.ref, shown.position.z.ref, reach.ref});
    for (const TracedDraw& traced : draws)
        out.draws.emplace_back(traced.draw).look = layout.kernel(traced.outputs);
    if (context.program.purpose == Purpose::editing)
        out.gizmos = trace_gizmos(context);
    out.events = events.events;
    for (EventOutput& event : out.events)
        for (EventOutput::Sites* sites : {&event.in_spawn, &event.in_step})
            sites->first_output += out.attributes.size() + 1;

    Emission emission = trace_emission(context, life.newborn.identity.lifetime, events.counts);
    out.farthest = farthest_drawn(context, life, reach, emission.worst.lifetime);
    out.schedule = emission.schedule;
    out.schedule.needs_nearest_copy = needs_nearest_copy(out);
    return emission;
}

// An effect's own forces, colliders and placement are checked by tracing an emitter, so one with none gets
// this.
const Emitter& stand_in() {
    static const auto emitter = from_json<Emitter>(R"({"shape": "line"})");
    return emitter;
}

Program compile(const Nesting& nesting, Purpose purpose, AssetLibrary& assets, Diagnostics& diagnostics) {
    const Effect& effect = *nesting.layers().front().effect;
    Program program;
    program.path = effect.place.source->path();
    program.name = effect.name;
    program.purpose = purpose;
    program.seed = effect.seed;
    program.steps_per_second = effect.steps_per_second;
    for (const Layer& layer : nesting.layers())
        program.prewarm = std::max(program.prewarm, -layer.beginning());
    program.scenery = load_scenery(effect.scene, assets);
    program.uniform_count = static_cast<size_t>(Uniform::count);
    for (const Entry<Parameter>& parameter : effect.parameters) {
        const std::vector<double>& initial = parameter.value.initial.components;
        program.parameters.push_back({parameter.name, program.uniform_count, initial, parameter.value.range(),
                                      parameter.value.initial.is_hex, parameter.value.description});
        program.uniform_count += initial.size();
    }

    const auto trace = [&](const Lineage::Member& member, EmitterProgram& out) {
        ir::Graph graph;
        const ir::Tracing tracing(graph);
        return compile_emitter(
            EmitterContext(*member.layer, *member.emitter, member.heritage, program, assets, diagnostics),
            member.targets, out);
    };
    const Lineage lineage(nesting, diagnostics);
    std::vector<Emission> emissions;
    for (const Lineage::Member& member : lineage.members())
        emissions.push_back(trace(member, program.emitters.emplace_back()));
    for (const Layer& layer : nesting.layers())
        if (EmitterProgram unused; layer.effect->emitters.empty())
            trace({&layer, &stand_in()}, unused);

    program.event_order = lineage.event_order();
    plan_capacities(effect, lineage, emissions, program, diagnostics);
    for (size_t i = 0; i < program.emitters.size(); ++i)
        check_named_backend(program.emitters[i], lineage.members()[i].emitter->place_of("backend"),
                            diagnostics);
    return program;
}

} // namespace

Compilation compile_text(std::string_view bytes, const std::string& path, Purpose purpose) {
    Diagnostics diagnostics;
    AssetLibrary assets(diagnostics);
    Compilation result{.files = {path}};
    if (auto effect = read_effect(std::make_shared<const Source>(path, bytes), diagnostics)) {
        add_object_colliders(*effect);
        const Nesting nesting(*effect, diagnostics);
        result.files.insert(result.files.end(), nesting.paths().begin(), nesting.paths().end());
        Program program = compile(nesting, purpose, assets, diagnostics);
        if (!diagnostics.has_errors())
            result.program = std::make_shared<const Program>(std::move(program));
    }
    result.diagnostics = diagnostics.sorted();

    result.files.insert(result.files.end(), assets.paths().begin(), assets.paths().end());
    return result;
}

Compilation compile_file(const std::string& path, Purpose purpose) {
    const FileContent content = read_file(path, limits::effect_file_bytes);
    if (content) {
        Compilation result = compile_text(content.bytes, path, purpose);
        result.bytes = content.bytes;
        return result;
    }
    const bool too_large = content.fault == FileContent::Fault::too_large;
    Diagnostics diagnostics;
    diagnostics.report(too_large ? Code::limit_exceeded : Code::unreadable_file,
                       {std::make_shared<const Source>(path, ""), 0, ""}, "the file " + content.reason,
                       too_large ? "Split the effect into several."
                                 : "Check the path and the file's permissions.");
    return {nullptr, diagnostics.sorted(), {}, {path}};
}

} // namespace mote
