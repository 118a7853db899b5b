#include "compiler/compiler.hpp"

#include "assets/library.hpp"
#include "compiler/analysis/anchor.hpp"
#include "compiler/analysis/backend_choice.hpp"
#include "compiler/analysis/capacity.hpp"
#include "compiler/analysis/lint.hpp"
#include "compiler/loading/loaded_scene.hpp"
#include "compiler/tracing/closed_form.hpp"
#include "compiler/tracing/draws.hpp"
#include "compiler/tracing/events.hpp"
#include "compiler/tracing/gizmos.hpp"
#include "compiler/tracing/heading.hpp"
#include "effect/effect.hpp"
#include "format/codecs.hpp"
#include "format/files.hpp"
#include "format/limits.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cassert>
#include <set>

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

// Fills in all of `out` except the capacity, which also depends on the other emitters.
EmitterBounds compile_emitter(const EmitterContext& context, std::span<const size_t> targets,
                              EmitterProgram& out, size_t errors_before) {
    const Emitter& emitter = context.emitter;
    out.name = context.node.prefix + emitter.name.value_or("");
    out.location = emitter.location;
    out.backend = emitter.backend;
    out.steps_per_second = context.program.steps_per_second;
    out.is_sub_emitter = context.inherited.is_sub_emitter;

    AttributeLayout layout;
    const Lifecycle lifecycle = trace_lifecycle(context, layout);
    const RenderData render_data = trace_render_data(context, lifecycle.frame_sample);
    const ParticleSpace& space = lifecycle.frame_sample.constants.space;
    const RenderData shared = to_shared_space(context, space, render_data);
    const RenderData rendered = to_render_space(context, shared);
    std::vector<ir::Ref> state = state_outputs(rendered, lifecycle.frame_sample);
    // Renderers use the heading as the velocity, whereas `state` and events use the simulated one.
    const Heading heading = trace_heading(context, lifecycle, layout);
    RenderData for_draws = shared;
    for_draws.velocity = heading.velocity * space.unit();
    const std::vector<TracedDraw> draws = trace_draws(context, lifecycle, for_draws, layout, context.assets);
    TracedEvents events = trace_events(context, lifecycle, targets, layout);
    std::vector<ir::Ref>&spawn = events.spawn_outputs, &step = events.step_outputs;
    spawn.insert(spawn.begin(), lifecycle.after_spawn.alive.ref);
    step.insert(step.begin(), lifecycle.after_step.alive.ref);

    out.closed_form = trace_closed_form(context, lifecycle, layout);
    Float reach = 0;
    for (const TracedDraw& traced : draws)
        reach = max(traced.reach, reach);

    state.push_back(reach.ref);
    assert(state.size() * 4 == sizeof(ParticleState));
    std::vector<ir::Ref> read_later = state;
    read_later.insert(read_later.end(), step.begin(), step.end());
    for (const TracedDraw& traced : draws)
        read_later.insert(read_later.end(), traced.outputs.begin(), traced.outputs.end());
    update_heading(context, lifecycle, heading, read_later, layout, out.closed_form);
    for (const Interactions::Traced& traced : lifecycle.interactions.traced)
        read_later.insert(read_later.end(), traced.probe.begin(), traced.probe.end());
    out.attributes = layout.finish(read_later, lifecycle.frame_sample.constants.copy);
    out.copy_attribute = layout.stored_at(lifecycle.frame_sample.constants.copy.ref);
    out.anchor.cell_attribute = layout.stored_at(lifecycle.packed_cell.ref);
    out.is_local_space = emitter.space == Space::local;

    out.has_local_trails =
        out.is_local_space &&
        std::ranges::count(out.attributes, Attribute::Start::on_trail, &Attribute::start) > 0;

    out.spawn = layout.spawn_kernel(spawn);
    out.step = layout.step_kernel(step);
    out.substeps = ir::make_host_kernel({lifecycle.interactions.substeps(context.seconds_per_step())});
    out.interactions = lifecycle.interactions.finish(layout);
    finish_closed_form(out.closed_form, layout, out.spawn);
    out.lifespan_at_spawn = layout.spawn_input_kernel(lifecycle.lifespan_at_spawn);
    out.lifespan = layout.kernel(lifecycle.lifespan);
    out.state = layout.kernel(state);
    out.extent = layout.kernel(
        std::array{rendered.position.x.ref, rendered.position.y.ref, rendered.position.z.ref, reach.ref});
    for (const TracedDraw& traced : draws)
        out.draws.emplace_back(traced.draw).kernel = layout.kernel(traced.outputs);
    if (context.program.purpose == Purpose::editing)
        out.gizmos = trace_gizmos(context);
    out.events = events.events;
    for (EventOutput& event : out.events)
        for (EventOutput::Sites* sites : {&event.in_spawn, &event.in_step})
            sites->first_output += out.attributes.size() + 1;

    EmitterBounds emitter_bounds =
        trace_emitter_bounds(context, lifecycle.spawn.constants.lifetime, events.counts);
    out.bounding_radius = derive_bounding_radius(context, lifecycle, reach, emitter_bounds.worst.lifetime);
    out.schedule = emitter_bounds.schedule;
    out.schedule.needs_nearest_copy = needs_nearest_copy(out);
    // An invalid value is replaced by 1 during tracing, so warnings about it would be misleading.
    if (context.diagnostics.error_count() == errors_before)
        lint_emitter(context, lifecycle.frame_sample, render_data, emitter_bounds, out);
    return emitter_bounds;
}

// An effect's forces, colliders and placement are validated by tracing an emitter. An effect without emitters
// traces this one.
const Emitter& placeholder_emitter() {
    static const auto emitter = from_json<Emitter>(R"({"shape": "line"})");
    return emitter;
}

// Returns the nodes that need the placeholder emitter. Tracing an emitter validates its node and all of that
// node's ancestors, so these are the placements that no emitter covers, each listed once.
std::vector<const EffectNode*> unchecked_nodes(const EffectTree& tree) {
    std::set<const Placement*> checked;
    const auto check = [&](const EffectNode* node) {
        bool is_new = false;
        for (; node != nullptr; node = node->parent)
            is_new = checked.insert(node->placement).second || is_new;
        return is_new;
    };
    for (const EffectNode& node : tree.nodes())
        if (!node.effect->emitters.empty())
            check(&node);
    std::vector<const EffectNode*> unchecked;
    for (const EffectNode& node : tree.nodes())
        if (check(&node))
            unchecked.push_back(&node);
    return unchecked;
}

// An effect's forces and colliders are compiled into each of its emitters. Counting them first rejects at
// once an effect that would otherwise compile until the operation limit.
bool fits_module_limit(const EffectTree& tree, Diagnostics& diagnostics) {
    constexpr size_t limit = limits::applied_modules;
    const auto modules_of = [](const auto& owner) { return owner.forces.size() + owner.colliders.size(); };
    size_t total = 0;
    for (const EffectNode& node : tree.nodes()) {
        for (const Emitter& emitter : node.effect->emitters)
            total += modules_of(emitter);
        for (const EffectNode* of = &node; of != nullptr; of = of->parent)
            total += (modules_of(*of->effect) + of->effect->object_colliders.size()) *
                     std::max<size_t>(node.effect->emitters.size(), 1);
    }
    if (total > limit)
        diagnostics.report(
            Code::limit_exceeded, tree.nodes().front().effect->location_of("forces"),
            fmt::format("{} forces and colliders act on the emitters, over the limit of {}", total, limit),
            "Use fewer. An effect-level force or collider counts once per emitter.");
    return total <= limit;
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

    int64_t operations_left = limits::compile_operations;
    UsedParameters used_parameters;
    // Calls `work` with the emitter's context, while recording into a new graph.
    const auto trace = [&](const EventGraph::Entry& entry, const Anchor& anchor, const auto& work) {
        entry.node->set_include_chain(diagnostics);
        const size_t errors_before = diagnostics.error_count();
        ir::Graph graph(operations_left);
        const ir::Tracing tracing(graph);
        try {
            const EmitterContext context(*entry.node, *entry.emitter, entry.inherited, anchor, program,
                                         assets, diagnostics);
            work(context, errors_before);
            used_parameters.add(context);
            operations_left = graph.operations_left();
        } catch (const ir::CodeLimitError& error) {
            diagnostics.report(
                Code::limit_exceeded,
                (entry.emitter == &placeholder_emitter() ? entry.node->effect->location
                                                         : entry.emitter->location),
                error.what(),
                "Use fewer forces, colliders, curve keys and choices. An effect-level force or collider "
                "counts once per emitter.");
            throw;
        }
    };
    const EventGraph event_graph(tree, diagnostics);
    const std::vector<EventGraph::Entry>& entries = event_graph.emitters();
    program.emitters.resize(entries.size());
    // A repeated error is counted once, so the second trace does not count the errors that the first one
    // found.
    std::vector<size_t> anchor_errors(entries.size());
    for (size_t i = 0; i < entries.size(); ++i)
        trace(entries[i], {}, [&](const EmitterContext& context, size_t errors_before) {
            program.emitters[i].anchor = derive_anchor(context);
            anchor_errors[i] = diagnostics.error_count() - errors_before;
        });
    inherit_anchors(event_graph, program);

    std::vector<EmitterBounds> all_bounds;
    for (size_t i = 0; i < entries.size(); ++i)
        trace(entries[i], program.emitters[i].anchor,
              [&](const EmitterContext& context, size_t errors_before) {
                  all_bounds.push_back(compile_emitter(context, entries[i].targets, program.emitters[i],
                                                       errors_before - anchor_errors[i]));
              });
    for (const EffectNode* node : unchecked_nodes(tree))
        trace({node, &placeholder_emitter()}, {}, [](const EmitterContext& context, size_t errors_before) {
            EmitterProgram unused;
            compile_emitter(context, {}, unused, errors_before);
        });

    program.event_order = event_graph.event_order();
    assign_event_groups(event_graph, program);
    plan_capacities(effect, event_graph, all_bounds, program, diagnostics);
    for (size_t i = 0; i < program.emitters.size(); ++i)
        check_named_backend(program.emitters[i], entries[i].emitter->location_of("backend"), diagnostics);
    // An error may hide the only use of a parameter, or the only event that spawns into an emitter.
    if (!diagnostics.has_errors()) {
        used_parameters.report_unused(tree, diagnostics);
        if (purpose != Purpose::embedding) // A host can request bursts at run time.
            lint_never_emits(event_graph, all_bounds, diagnostics);
    }
    return program;
}

Compilation failure(const std::string& path, const std::string& reason, bool is_too_large) {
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
        return failure(path, file_too_large(limits::effect_file_bytes).reason, true);
    Compilation result{.files = {path}};
    Diagnostics& diagnostics = result.log;
    AssetLibrary assets(diagnostics, {options.cache, options.read_file});
    try {
        if (auto effect = read_effect(std::make_shared<const Source>(path, bytes), diagnostics)) {
            add_object_colliders(*effect);
            const EffectTree tree(*effect, assets.storage(), diagnostics);
            // The limits bound the work of loading assets and tracing, so they are checked before it.
            if (!tree.exceeds_limit() && fits_module_limit(tree, diagnostics)) {
                Program program = compile(tree, options.purpose, assets, diagnostics);
                if (!diagnostics.has_errors())
                    result.program = std::make_shared<const Program>(std::move(program));
            }
        }
    } catch (const ir::CodeLimitError&) {
        // The error has already been reported at the emitter.
    } catch (const std::bad_alloc&) {
        return failure(path, "needs more memory to compile than is available", true);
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
        return failure(path, error.what(), error.kind == AssetError::Kind::too_large);
    }
    Compilation result = compile_text(bytes, path, options);
    result.bytes = std::move(bytes);
    return result;
}

} // namespace mote
