#include "compiler/compiler.hpp"

#include "assets/library.hpp"
#include "compiler/capacity.hpp"
#include "compiler/draws.hpp"
#include "compiler/scenery.hpp"
#include "format/files.hpp"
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
Emission compile_emitter(const EmitterContext& context, AssetLibrary& assets, EmitterProgram& out) {
    const Emitter& emitter = context.emitter;
    out.name = emitter.name.value_or("");
    out.place = emitter.place;
    out.backend = emitter.backend;

    Layout layout;
    const Life life = trace_life(context, layout);
    const Look look = trace_look(context, life.glimpse);
    const std::vector<ir::Ref> state = state_outputs(look, life.glimpse);

    std::vector<ir::Ref> all_outputs = state;
    all_outputs.push_back(life.after_step.alive.ref);
    const std::vector<TracedDraw> draws = trace_draws(context, life, look, layout, assets);
    for (const TracedDraw& traced : draws)
        all_outputs.insert(all_outputs.end(), traced.outputs.begin(), traced.outputs.end());

    out.attributes = layout.finish(all_outputs, life.glimpse.identity.copy);
    out.spawn = layout.spawn_kernel({&life.after_birth.alive.ref, 1});
    out.step = layout.step_kernel({&life.after_step.alive.ref, 1});
    out.state = layout.kernel(state);
    for (const TracedDraw& traced : draws)
        out.draws.emplace_back(traced.draw).look = layout.kernel(traced.outputs);

    Emission emission = trace_emission(context, life.newborn.identity.lifetime);
    out.schedule = emission.schedule;
    out.schedule.needs_nearest_copy = needs_nearest_copy(out);
    out.copy_attribute = layout.stored_at(life.glimpse.identity.copy);
    return emission;
}

Program compile(const Effect& effect, AssetLibrary& assets, Diagnostics& diagnostics) {
    Program program;
    program.path = effect.place.source->path();
    program.name = effect.name;
    program.seed = effect.seed;
    program.steps_per_second = effect.steps_per_second;
    program.prewarm = effect.prewarm;
    program.scenery = load_scenery(effect.scene, assets);
    program.uniform_count = static_cast<size_t>(Uniform::count);
    for (const Entry<Parameter>& parameter : effect.parameters) {
        const std::vector<double>& initial = parameter.value.initial.components;
        program.parameters.push_back(
            {parameter.name, program.uniform_count, initial, parameter.value.range()});
        program.uniform_count += initial.size();
    }

    const auto trace = [&](const Emitter& emitter, EmitterProgram& out) {
        ir::Graph graph;
        const ir::Tracing tracing(graph);
        return compile_emitter(EmitterContext(effect, emitter, program, diagnostics), assets, out);
    };
    std::vector<Emission> emissions;
    for (const Emitter& emitter : effect.emitters)
        emissions.push_back(trace(emitter, program.emitters.emplace_back()));
    if (EmitterProgram unused; effect.emitters.empty())
        trace(defaults_of<Emitter>(), unused); // The effect's own forces are checked by tracing them.

    plan_capacities(effect, emissions, program, diagnostics);
    return program;
}

} // namespace

Compilation compile_text(std::string_view bytes, const std::string& path) {
    Diagnostics diagnostics;
    AssetLibrary assets(diagnostics);
    Compilation result;
    if (const auto effect = read_effect(std::make_shared<const Source>(path, bytes), diagnostics)) {
        Program program = compile(*effect, assets, diagnostics);
        if (!diagnostics.has_errors())
            result.program = std::make_shared<const Program>(std::move(program));
    }
    result.diagnostics = diagnostics.sorted();
    result.files = {path};
    result.files.insert(result.files.end(), assets.paths().begin(), assets.paths().end());
    return result;
}

Compilation compile_file(const std::string& path) {
    const FileContent content = read_file(path, limits::effect_file_bytes);
    if (content)
        return compile_text(content.bytes, path);
    const bool too_large = content.fault == FileContent::Fault::too_large;
    Diagnostics diagnostics;
    diagnostics.report(too_large ? Code::limit_exceeded : Code::unreadable_file,
                       {std::make_shared<const Source>(path, ""), 0, ""}, "the file " + content.reason,
                       too_large ? "Split the effect into several."
                                 : "Check the path and the file's permissions.");
    return {nullptr, diagnostics.sorted(), {path}};
}

} // namespace mote
