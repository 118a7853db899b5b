#include "compiler/compiler.hpp"

#include "assets/library.hpp"
#include "compiler/analysis/anchor.hpp"
#include "compiler/analysis/backend_choice.hpp"
#include "compiler/analysis/capacity.hpp"
#include "compiler/analysis/lint.hpp"
#include "compiler/emitter_compiler.hpp"
#include "compiler/loading/loaded_scene.hpp"
#include "effect/object_colliders.hpp"
#include "format/codecs.hpp"
#include "format/files.hpp"
#include "format/limits.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cassert>
#include <set>

namespace mote {
namespace {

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

// Loads the declared textures that nothing uses, so that a missing file is an error there too.
void check_textures(const EffectTree& tree, AssetLibrary& assets, const UsedNames& used,
                    Diagnostics& diagnostics) {
    std::set<const EffectDefinition*> seen;
    for (const EffectNode& node : tree.nodes()) {
        if (!seen.insert(node.effect).second)
            continue;
        node.set_include_chain(diagnostics);
        for (const Entry<Texture>& texture : node.effect->textures)
            if (texture.valid && !used.contains(&texture))
                texture.value.load(assets, Texture::Alpha::straight);
    }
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
    UsedNames used_names;
    const EventGraph event_graph(tree, diagnostics);
    const std::vector<EventGraph::Entry>& entries = event_graph.emitters();
    std::vector<std::optional<ParentLayout>> layouts(entries.size());
    // Calls `work` with the emitter's context, while recording into a new graph.
    const auto trace = [&](const EventGraph::Entry& entry, const Anchor& anchor, const auto& work) {
        entry.node->set_include_chain(diagnostics);
        const size_t errors_before = diagnostics.error_count();
        ir::Graph graph(operations_left);
        const ir::Tracing tracing(graph);
        try {
            const EmitterContext context(
                *entry.node, *entry.emitter, entry.inherited, anchor, program, assets, diagnostics,
                entry.parent_emitter ? &layouts[*entry.parent_emitter].value() : nullptr);
            work(context, errors_before);
            used_names.add(context);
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
    program.emitters.resize(entries.size());
    // A repeated error is counted once, so the second trace does not count the errors that the first one
    // found.
    std::vector<size_t> anchor_errors(entries.size());
    for (size_t i = 0; i < entries.size(); ++i)
        if (!entries[i].parent_emitter)
            trace(entries[i], {}, [&](const EmitterContext& context, size_t errors_before) {
                program.emitters[i].anchor = derive_anchor(context);
                anchor_errors[i] = diagnostics.error_count() - errors_before;
            });
    inherit_anchors(event_graph, program);

    program.step_order = event_graph.step_order();
    std::vector<EmitterBounds> all_bounds(entries.size());
    for (const size_t i : program.step_order)
        trace(
            entries[i], program.emitters[i].anchor, [&](const EmitterContext& context, size_t errors_before) {
                CompiledEmitter compiled = compile_emitter(
                    context, event_graph, entries[i], program.emitters[i], errors_before - anchor_errors[i]);
                all_bounds[i] = std::move(compiled.bounds);
                layouts[i] = std::move(compiled.as_parent);
            });
    for (const EffectNode* node : unchecked_nodes(tree)) {
        const EventGraph::Entry entry{node, &placeholder_emitter()};
        trace(entry, {}, [&](const EmitterContext& context, size_t errors_before) {
            EmitterProgram unused;
            compile_emitter(context, event_graph, entry, unused, errors_before);
        });
    }
    check_textures(tree, assets, used_names, diagnostics);

    program.sweeps_host = std::ranges::any_of(program.emitters, &EmitterProgram::sweeps_host);
    program.sweeps_depth = std::ranges::any_of(program.emitters, &EmitterProgram::sweeps_depth);
    program.event_order = event_graph.event_order();
    assign_event_groups(event_graph, program);
    plan_capacities(effect, event_graph, all_bounds, program, diagnostics);
    for (size_t i = 0; i < program.emitters.size(); ++i)
        if (entries[i].emitter->has("backend"))
            check_named_backend(program.emitters[i], entries[i].emitter->location_of("backend"), diagnostics);
    // An error may hide the only use of a parameter, or the only event that spawns into an emitter.
    if (!diagnostics.has_errors()) {
        used_names.report_unused(tree, diagnostics);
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
