#include "compiler/emitter_compiler.hpp"

#include "compiler/analysis/lint.hpp"
#include "compiler/tracing/closed_form.hpp"
#include "compiler/tracing/draws.hpp"
#include "compiler/tracing/gizmos.hpp"
#include "compiler/tracing/heading.hpp"
#include "ir/sweep.hpp"
#include "modules/renderers/draw_state.hpp"

#include <algorithm>
#include <cassert>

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

void append(std::vector<ir::Ref>& to, std::span<const ir::Ref> more) {
    to.insert(to.end(), more.begin(), more.end());
}

// Appends the components of the custom attributes to a `state` kernel's outputs, and returns their names.
std::vector<std::string> add_custom_columns(const Emitter& emitter, const StepState& state,
                                            std::vector<ir::Ref>& outputs) {
    std::vector<std::string> names;
    for (size_t i = 0; i < state.attributes.size(); ++i) {
        const Tuple& value = state.attributes[i];
        for (size_t part = 0; part < value.width; ++part) {
            names.push_back(emitter.attributes[i].name +
                            (value.width > 1 ? std::string{'.', "xyzw"[part]} : ""));
            outputs.push_back(value[part].ref);
        }
    }
    return names;
}

void schedule_children(const EmitterContext& context, const EventGraph& event_graph,
                       std::span<const size_t> children, const ParentPublisher& publisher,
                       AttributeLayout& layout, TracedEvents& events) {
    for (const size_t index : children) {
        const EventGraph::Entry& child = event_graph.emitters()[index];
        publisher.schedule(EmitterContext(*child.node, *child.emitter, child.inherited, context.anchor,
                                          context.program, context.assets, context.diagnostics),
                           index, layout, events);
    }
}

ParentLink link_to_parent(const EmitterContext& context, size_t index, uint32_t id_attribute) {
    const EmitterProgram& parent = context.program.emitters[index];
    return {index, parent.name, id_attribute,
            neutral_parent_inputs(*context.parent_layout, parent.attributes.size())};
}

// A child's parent particles run its rates and bursts, so the host has nothing to schedule.
Schedule idle_schedule() {
    const ir::Kernel zeros = ir::make_host_kernel({0, 0, 0, 0, 0, 0});
    return {.start = 0, .duration = 0, .has_constant_rates = true, .rates = zeros, .position = zeros};
}

} // namespace

CompiledEmitter compile_emitter(const EmitterContext& context, const EventGraph& event_graph,
                                const EventGraph::Entry& entry, EmitterProgram& out, size_t errors_before) {
    const Emitter& emitter = context.emitter;
    out.name = context.node.prefix + emitter.name.value_or("");
    out.location = emitter.location;
    out.backend = entry.backend;
    out.steps_per_second = context.program.steps_per_second;
    out.is_sub_emitter = context.inherited.is_sub_emitter;
    out.is_local_space = emitter.space == Space::local;
    out.has_children = !entry.children().empty();

    AttributeLayout layout;
    const Lifecycle lifecycle = trace_lifecycle(context, layout);
    const FrameSample& frame = lifecycle.frame_sample;
    const RenderData render_data = trace_render_data(context, frame);
    const RenderData shared = to_shared_space(context, frame.constants.space, render_data);
    const RenderData rendered = to_render_space(context, shared);
    // Renderers use the heading as the velocity, whereas `state` and events use the simulated one.
    const Heading heading = trace_heading(context, lifecycle, layout);
    RenderData for_draws = shared;
    for_draws.velocity = heading.velocity * frame.constants.space.unit();
    const std::vector<TracedDraw> draws = trace_draws(context, lifecycle, for_draws, layout);
    TracedEvents events = trace_events(context, lifecycle, entry.event_targets(), layout);
    std::optional<ParentPublisher> publisher;
    if (out.has_children)
        schedule_children(context, event_graph, entry.children(),
                          publisher.emplace(context, lifecycle, layout), layout, events);
    std::vector<ir::Ref>&spawn = events.spawn_outputs, &step = events.step_outputs;
    spawn.insert(spawn.begin(), lifecycle.after_spawn.alive.ref);
    step.insert(step.begin(), lifecycle.after_step.alive.ref);

    out.closed_form = trace_closed_form(context, lifecycle, layout);
    Float reach = 0;
    for (const TracedDraw& traced : draws)
        reach = max(traced.reach, reach);
    std::vector<ir::Ref> state = state_outputs(rendered, frame);
    state.push_back(reach.ref);
    assert(state.size() * 4 == sizeof(ParticleState));
    out.custom_columns = add_custom_columns(emitter, frame.constants.state, state);

    std::vector<ir::Ref> read_later = state;
    append(read_later, step);
    for (const TracedDraw& traced : draws) {
        append(read_later, traced.outputs);
        append(read_later, traced.strip_outputs);
    }
    update_heading(context, lifecycle, heading, read_later, layout, out.closed_form);
    for (const Interactions::Traced& traced : lifecycle.interactions.traced)
        append(read_later, traced.probe);
    if (publisher)
        append(read_later, publisher->stored());
    const Word parent_id = frame.constants.parent ? frame.constants.parent->id : Word();
    read_later.push_back(parent_id.ref); // A hot reload may add a use of the parent.
    out.attributes = layout.finish(read_later, frame.constants.copy);
    out.copy_attribute = layout.stored_at(frame.constants.copy.ref);
    out.anchor.cell_attribute = layout.stored_at(lifecycle.packed_cell.ref);
    out.has_local_trails =
        context.follows_instance() &&
        std::ranges::count(out.attributes, Attribute::Start::on_trail, &Attribute::start) > 0;
    if (entry.parent_emitter)
        out.parent = link_to_parent(context, *entry.parent_emitter, layout.stored_at(parent_id.ref).value());

    out.spawn = layout.spawn_kernel(spawn);
    out.step = layout.step_kernel(step);
    out.sweeps_host = sweeps(out.step, ir::host_level);
    out.sweeps_depth = sweeps(out.step, ir::depth_buffer);
    out.accepts_mesh = context.accepts_mesh();
    out.substeps = ir::make_host_kernel({lifecycle.interactions.substeps(context.seconds_per_step())});
    out.interactions = lifecycle.interactions.finish(layout);
    finish_closed_form(out.closed_form, layout, out.spawn);
    out.lifespan_at_spawn = layout.spawn_input_kernel(lifecycle.lifespan_at_spawn);
    out.lifespan = layout.kernel(lifecycle.lifespan);
    out.state = layout.kernel(state);
    out.extent = layout.kernel(
        std::array{rendered.position.x.ref, rendered.position.y.ref, rendered.position.z.ref, reach.ref});
    for (const TracedDraw& traced : draws) {
        Draw& draw = out.draws.emplace_back(traced.draw);
        draw.kernel = layout.kernel(traced.outputs);
        if (!traced.strip_outputs.empty())
            draw.strip_kernel = layout.kernel(traced.strip_outputs);
    }
    if (context.program.purpose == Purpose::editing && !out.parent)
        out.gizmos = trace_gizmos(context);
    out.events = events.events;
    for (EventOutput& event : out.events)
        for (EventOutput::Sites* sites : {&event.in_spawn, &event.in_step})
            sites->first_output += out.attributes.size() + 1;

    CompiledEmitter compiled{trace_emitter_bounds(context, lifecycle.spawn.constants, events.counts), {}};
    out.bounding_radius = derive_bounding_radius(context, lifecycle, reach, compiled.bounds.worst.lifetime);
    out.schedule = out.parent ? idle_schedule() : compiled.bounds.schedule;
    out.schedule.needs_nearest_copy = needs_nearest_copy(out);
    out.schedule.thins_rates =
        std::ranges::count(out.interactions, Interaction::Kind::by_id, &Interaction::kind) == 0 &&
        std::ranges::none_of(
            out.draws, [](const Draw& draw) { return draw.strip_kernel || draw.state->links_particles(); });
    // Only a shape or a field that places each particle by its index reads the burst's size.
    out.schedule.thins_bursts =
        out.schedule.thins_rates &&
        !out.spawn.reads({ir::Bank::spawn, static_cast<uint32_t>(SpawnInput::burst_size)});
    if (publisher) {
        ParentLayout& as_parent = compiled.as_parent.emplace(publisher->finish(layout));
        as_parent.type.max_lifetime = compiled.bounds.worst.lifetime;
        as_parent.type.typical_lifetime = compiled.bounds.typical.lifetime;
        as_parent.sort_point = trace_sort_point(context, frame);
    }
    // An invalid value is replaced by 1 during tracing, so warnings about it would be misleading.
    if (context.diagnostics.error_count() == errors_before)
        lint_emitter(context, frame, render_data, compiled.bounds, out);
    if (!ir::graph().table()->empty())
        out.table = ir::graph().table();
    return compiled;
}

} // namespace mote
