#include "compiler/compiler.hpp"

#include "assets/library.hpp"
#include "compiler/analysis/backend_choice.hpp"
#include "compiler/analysis/capacity.hpp"
#include "compiler/analysis/lint.hpp"
#include "compiler/draws.hpp"
#include "compiler/loading/loaded_scene.hpp"
#include "compiler/tracing/closed_form.hpp"
#include "compiler/tracing/events.hpp"
#include "compiler/tracing/gizmos.hpp"
#include "effect/effect.hpp"
#include "format/codecs.hpp"
#include "format/files.hpp"
#include "format/limits.hpp"

#include <fmt/core.h>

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
EmitterBounds compile_emitter(const EmitterContext& context, std::span<const size_t> targets,
                              EmitterProgram& out, size_t errors_before) {
    const Emitter& emitter = context.emitter;
    out.name = context.node.prefix + emitter.name.value_or("");
    out.location = emitter.location;
    out.backend = emitter.backend;
    out.steps_per_second = context.program.steps_per_second;
    out.is_sub_emitter = context.inherited.is_sub_emitter;

    AttributeLayout layout;
    const Lifecycle life = trace_lifecycle(context, layout);
    const RenderData look = trace_render_data(context, life.frame_sample);
    const RenderData shown = to_render_space(context, look);
    std::vector<ir::Ref> state = state_outputs(shown, life.frame_sample);
    const std::vector<TracedDraw> draws = trace_draws(context, life, look, layout, context.assets);
    TracedEvents events = trace_events(context, life, targets, layout);
    std::vector<ir::Ref>&spawn = events.spawn_outputs, &step = events.step_outputs;
    spawn.insert(spawn.begin(), life.after_spawn.alive.ref);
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
    out.attributes = layout.finish(read_later, life.frame_sample.constants.copy);
    out.copy_attribute = layout.stored_at(life.frame_sample.constants.copy);

    out.has_local_trails =
        emitter.space == Space::local &&
        std::ranges::count(out.attributes, Attribute::Start::on_trail, &Attribute::start) > 0;

    out.spawn = layout.spawn_kernel(spawn);
    out.step = layout.step_kernel(step);
    out.substeps = ir::make_host_kernel({life.interactions.substeps(context.seconds_per_step())});
    out.interactions = life.interactions.finish(layout);
    finish_closed_form(out.closed_form, layout, out.spawn);
    out.lifespan_at_spawn = layout.spawn_input_kernel(life.lifespan_at_spawn);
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

    EmitterBounds emission = trace_emitter_bounds(context, life.spawn.constants.lifetime, events.counts);
    out.bounding_radius = derive_bounding_radius(context, life, reach, emission.worst.lifetime);
    out.schedule = emission.schedule;
    out.schedule.needs_nearest_copy = needs_nearest_copy(out);
    // A faulty value stands in as 1, of which a warning would be a cascade.
    if (context.diagnostics.error_count() == errors_before)
        lint_emitter(context, life.frame_sample, look, emission, out);
    return emission;
}

// An effect's own forces, colliders and placement are checked by tracing an emitter, so one with none gets
// this.
const Emitter& stand_in() {
    static const auto emitter = from_json<Emitter>(R"({"shape": "line"})");
    return emitter;
}

// An effect's forces and colliders are compiled into each of its emitters. Counting them first refuses at
// once what would otherwise run until the operations are used up.
bool fits_module_limit(const EffectTree& tree, Diagnostics& diagnostics) {
    constexpr size_t most = 131'072;
    const auto modules_of = [](const auto& owner) { return owner.forces.size() + owner.colliders.size(); };
    size_t total = 0;
    for (const EffectNode& node : tree.nodes()) {
        for (const Emitter& emitter : node.effect->emitters)
            total += modules_of(emitter);
        for (const EffectNode* of = &node; of != nullptr; of = of->parent)
            total += (modules_of(*of->effect) + of->effect->object_colliders.size()) *
                     std::max<size_t>(node.effect->emitters.size(), 1);
    }
    if (total > most)
        diagnostics.report(
            Code::limit_exceeded, tree.nodes().front().effect->location_of("forces"),
            fmt::format("{} forces and colliders act on the emitters, over the limit of {}", total, most),
            "Use fewer; one of the effect's own counts for each emitter.");
    return total <= most;
}

Program compile(const EffectTree& tree, Purpose purpose, AssetLibrary& assets, Diagnostics& diagnostics) {
    const EffectDefinition& effect = *tree.nodes().front().effect;
    Program program;
    program.path = effect.location.source->path();
    program.name = effect.name;
    program.purpose = purpose;
    program.seed = effect.seed;
    program.steps_per_second = effect.steps_per_second;
    for (const EffectNode& node : tree.nodes())
        program.prewarm = std::max(program.prewarm, -node.start_time());
    program.loaded_scene = load_scene(effect.scene, assets);
    program.uniform_count = static_cast<size_t>(Uniform::count);
    for (const Entry<Parameter>& parameter : effect.parameters) {
        const std::vector<double>& initial = parameter.value.initial.components;
        program.parameters.push_back({parameter.name, program.uniform_count, initial, parameter.value.range(),
                                      parameter.value.initial.is_hex, parameter.value.description});
        program.uniform_count += initial.size();
    }

    if (!fits_module_limit(tree, diagnostics))
        return program;
    int64_t operations_left = limits::compile_operations;
    UsedParameters used_parameters;
    const auto trace = [&](const EventGraph::Entry& entry, EmitterProgram& out) {
        entry.node->set_include_chain(diagnostics);
        const size_t errors_before = diagnostics.error_count();
        ir::Graph graph(operations_left);
        const ir::Tracing tracing(graph);
        try {
            const EmitterContext context(*entry.node, *entry.emitter, entry.inherited, program, assets,
                                         diagnostics);
            EmitterBounds emission = compile_emitter(context, entry.targets, out, errors_before);
            used_parameters.add(context);
            operations_left = graph.operations_left();
            return emission;
        } catch (const ir::CodeLimitError& error) {
            diagnostics.report(
                Code::limit_exceeded,
                (entry.emitter == &stand_in() ? entry.node->effect->location : entry.emitter->location),
                error.what(),
                "Use fewer forces, colliders, keys and choices; the effect's own count for each emitter.");
            throw;
        }
    };
    const EventGraph event_graph(tree, diagnostics);
    std::vector<EmitterBounds> emissions;
    for (const EventGraph::Entry& entry : event_graph.emitters())
        emissions.push_back(trace(entry, program.emitters.emplace_back()));
    for (const EffectNode& node : tree.nodes())
        if (EmitterProgram unused; node.effect->emitters.empty())
            trace({&node, &stand_in()}, unused);

    program.event_order = event_graph.event_order();
    plan_capacities(effect, event_graph, emissions, program, diagnostics);
    for (size_t i = 0; i < program.emitters.size(); ++i)
        check_named_backend(program.emitters[i], event_graph.emitters()[i].emitter->location_of("backend"),
                            diagnostics);
    // Any error may be the misspelt use of a parameter, or the event that would have given birth.
    if (!diagnostics.has_errors()) {
        used_parameters.report_the_others(tree, diagnostics);
        if (purpose != Purpose::embedding) // There, a host may ask for the births.
            lint_never_emits(event_graph, emissions, diagnostics);
    }
    return program;
}

Compilation refusal(const std::string& path, const std::string& reason, bool is_too_large) {
    Compilation result{.files = {path}};
    result.log.report(is_too_large ? Code::limit_exceeded : Code::unreadable_file,
                      {std::make_shared<const Source>(path, ""), 0, ""}, "the file " + reason,
                      is_too_large ? "Split the effect into several."
                                   : "Check the path and the file's permissions.");
    result.diagnostics = result.log.sorted();
    return result;
}

} // namespace

Compilation compile_text(std::string_view bytes, const std::string& path, const CompileOptions& options) {
    if (bytes.size() > limits::effect_file_bytes)
        return refusal(path, file_too_large(limits::effect_file_bytes).reason, true);
    Compilation result{.files = {path}};
    Diagnostics& diagnostics = result.log;
    AssetLibrary assets(diagnostics, {options.cache, options.read_file});
    try {
        if (auto effect = read_effect(std::make_shared<const Source>(path, bytes), diagnostics)) {
            add_object_colliders(*effect);
            Program program = compile(EffectTree(*effect, assets.storage(), diagnostics), options.purpose,
                                      assets, diagnostics);
            if (!diagnostics.has_errors())
                result.program = std::make_shared<const Program>(std::move(program));
        }
    } catch (const ir::CodeLimitError&) {
        // It has been reported, at the emitter.
    } catch (const std::bad_alloc&) {
        return refusal(path, "takes more memory to compile than there is", true);
    }
    result.diagnostics = diagnostics.sorted();
    result.files.insert(result.files.end(), assets.paths().begin(), assets.paths().end());
    result.asset_bytes = assets.bytes();
    return result;
}

Compilation compile_file(const std::string& path, const CompileOptions& options) {
    const Storage storage(options.cache, options.read_file);
    std::string bytes;
    try {
        bytes = storage.read(storage.find(path), limits::effect_file_bytes);
    } catch (const AssetError& error) {
        return refusal(path, error.what(), error.kind == AssetError::Kind::too_large);
    }
    Compilation result = compile_text(bytes, path, options);
    result.bytes = std::move(bytes);
    return result;
}

} // namespace mote
