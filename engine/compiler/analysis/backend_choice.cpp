#include "compiler/analysis/backend_choice.hpp"

#include "compiler/loading/event_graph.hpp"
#include "format/limits.hpp"
#include "format/text.hpp"

#include <fmt/core.h>

#include <algorithm>

namespace mote {
namespace {

// Below this particle count, a CPU step takes about as long as issuing the GPU dispatches.
constexpr uint32_t min_slots_for_gpu = 50'000;

// A texture layer holds four attributes, and OpenGL 3.3 guarantees 256 layers in an array texture.
constexpr size_t max_pingpong_attributes = size_t{4} * 256;

std::string pingpong_unsupported_reason(const EmitterProgram& emitter) {
    for (const Interaction& interaction : emitter.interactions)
        if (interaction.kind != Interaction::Kind::by_id)
            return fmt::format("the force {} acts between unlinked particles", in_quotes(interaction.force));
    // The host allocates the slots and never learns about collisions.
    if (emitter.can_be_killed && emitter.capacity.origin == Capacity::Origin::stated &&
        emitter.capacity.may_drop())
        return R"(its "capacity" can fill, and the CPU cannot tell when a killing collider frees a slot)";
    if (emitter.lives_until_killed && emitter.capacity.origin == Capacity::Origin::open_ended)
        return R"(its "lifetime" is infinite, and the CPU cannot tell when a killing collider frees a slot)";
    if (emitter.attributes.size() > max_pingpong_attributes)
        return fmt::format("a particle has {} attributes, over the {} that a texture holds",
                           emitter.attributes.size(), max_pingpong_attributes);
    return "";
}

std::string unavailable_reason(Backend backend, const EmitterProgram& emitter, const GpuCapabilities& gpu) {
    if (std::string feature = unsupported_reason(backend, emitter); !feature.empty())
        return feature;
    if (!gpu.no_gpu_reason.empty())
        return gpu.no_gpu_reason;
    if (backend != Backend::compute) {
        const bool needs_texture =
            backend == Backend::pingpong || std::ranges::any_of(emitter.draws, &Draw::is_sorted);
        return needs_texture && emitter.capacity.initial_slots > gpu.max_texture_size * gpu.max_texture_size
                   ? fmt::format("it needs a texture larger than this OpenGL's limit of {} texels per side",
                                 gpu.max_texture_size)
                   : "";
    }
    const size_t bytes = std::max(max_buffer_stride(emitter) * emitter.capacity.initial_slots,
                                  emitter.table ? emitter.table->size() * sizeof(float) : 0);
    if (!gpu.no_compute_reason.empty() || bytes <= gpu.max_buffer_bytes)
        return gpu.no_compute_reason;
    return fmt::format("it needs a buffer of {} MiB, and this OpenGL allows {} MiB",
                       bytes / limits::mebibyte + 1, gpu.max_buffer_bytes / limits::mebibyte);
}

// Returns the GPU back ends, best first. `stateless` does the least work unless the particles are sorted,
// which takes far fewer passes with compute shaders.
std::array<Backend, 3> preferences(const EmitterProgram& emitter) {
    if (!emitter.closed_form.matches_stepping)
        return {Backend::compute, Backend::pingpong, Backend::stateless};
    if (std::ranges::any_of(emitter.draws, &Draw::is_sorted))
        return {Backend::compute, Backend::stateless, Backend::pingpong};
    return {Backend::stateless, Backend::compute, Backend::pingpong};
}

// Builds the choice of `backend`. `otherwise` is the reason given for rejecting a back end that supports the
// emitter.
BackendChoice make_choice(Backend backend, std::string reason, const EmitterProgram& emitter,
                          const std::string& otherwise) {
    BackendChoice choice{backend, std::move(reason)};
    for (const Backend other : concrete_backends)
        if (const std::string feature = unsupported_reason(other, emitter); other != backend)
            choice.rejected.emplace_back(other, feature.empty() ? otherwise : feature);
    return choice;
}

// Returns the best GPU back end that can run the emitter, or `cpu` if none can.
BackendChoice best_on_gpu(const EmitterProgram& emitter, const GpuCapabilities& gpu,
                          bool must_match_stepping) {
    BackendChoice choice{Backend::cpu, "no GPU back end can run it"};
    for (const Backend backend : preferences(emitter)) {
        std::string reason = unavailable_reason(backend, emitter, gpu);
        if (reason.empty() && backend == Backend::stateless && must_match_stepping &&
            !emitter.closed_form.matches_stepping)
            reason = "it could differ from stepping, for example after an edit or a parameter change";
        if (reason.empty() && choice.backend != Backend::cpu)
            reason = fmt::format("it supports the emitter, but {} does less work", name_of(choice.backend));
        if (!reason.empty()) {
            choice.rejected.emplace_back(backend, reason);
            continue;
        }
        choice.backend = backend;
        choice.reason = backend == Backend::stateless ? "its motion has a closed form"
                        : backend == Backend::compute ? "the GPU has compute shaders"
                                                      : "it runs on the GPU without compute shaders";
    }
    if (choice.backend != Backend::cpu)
        choice.rejected.emplace_back(
            Backend::cpu, must_match_stepping ? "the emitter is large enough to run faster on the GPU"
                                              : "a GPU back end was requested");
    std::ranges::sort(choice.rejected);
    return choice;
}

// `pingpong` allocates its slots on the host, so it needs events in host memory just as `cpu` does.
bool takes_events_on_cpu(const EmitterProgram& emitter) {
    return emitter.backend == Backend::cpu || emitter.backend == Backend::pingpong;
}

// Returns the explicitly placed emitter that decides a group's back end, or null if there is none. A GPU
// parent comes first, because only events that leave the GPU cause a read-back.
const EmitterProgram* deciding_neighbour(const EventGroup& group) {
    for (const EmitterProgram* parent : group.explicit_parents)
        if (!takes_events_on_cpu(*parent))
            return parent;
    for (const auto* neighbours : {&group.explicit_parents, &group.explicit_children})
        for (const EmitterProgram* neighbour : *neighbours)
            if (takes_events_on_cpu(*neighbour))
                return neighbour;
    return group.explicit_children.empty() ? nullptr : group.explicit_children.front();
}

// Returns why `auto` prefers the CPU for emitters of which the largest has `slots`, or an empty string.
std::string reason_for_cpu(uint32_t slots, const std::function<GpuCapabilities()>& probe) {
    if (slots < min_slots_for_gpu)
        return fmt::format("the GPU is no faster for under {} particles", min_slots_for_gpu);
    return probe().is_software ? "this OpenGL runs in software, slower than the CPU back end" : "";
}

// Makes the same choice for every emitter of an event group. `compute` is the only GPU candidate, because the
// other GPU back ends cannot keep events on the GPU.
BackendChoice choose_for_group(const EmitterProgram& emitter, const std::function<GpuCapabilities()>& probe) {
    const EventGroup& group = *emitter.event_group;
    const auto choose = [&](Backend backend, const std::string& reason) {
        return make_choice(backend, reason, emitter, reason);
    };
    const EmitterProgram* const neighbour = deciding_neighbour(group);
    const EmitterProgram& largest = *std::ranges::max(
        group.emitters, {}, [](const EmitterProgram* member) { return member->capacity.initial_slots; });
    std::string reason =
        fmt::format("emitters linked by events stay together, and {} is large enough for the GPU",
                    in_quotes(largest.name));
    if (neighbour != nullptr) {
        reason = fmt::format("events link it to {}, whose back end is {}", in_quotes(neighbour->name),
                             name_of(neighbour->backend));
        if (takes_events_on_cpu(*neighbour))
            return choose(Backend::cpu, reason);
    } else if (const std::string on_cpu = reason_for_cpu(largest.capacity.initial_slots, probe);
               !on_cpu.empty()) {
        return choose(Backend::cpu, on_cpu);
    }
    for (const EmitterProgram* member : group.emitters)
        if (neighbour == nullptr && member->is_sub_emitter &&
            member->capacity.initial_slots < member->capacity.max_slots)
            return choose(
                Backend::cpu,
                fmt::format(
                    R"({} has no "capacity", so each step would wait for the GPU to count its spawns)",
                    in_quotes(member->name)));
    const GpuCapabilities gpu = probe();
    for (const EmitterProgram* member : group.emitters)
        if (const std::string problem = unavailable_reason(Backend::compute, *member, gpu); !problem.empty())
            return choose(
                Backend::cpu,
                fmt::format("emitters linked by events stay together, and compute cannot run {}: {}",
                            in_quotes(member->name), problem));
    return choose(Backend::compute, reason);
}

} // namespace

void assign_event_groups(const EventGraph& event_graph, Program& program) {
    const auto is_automatic = [&](size_t i) { return program.emitters[i].backend == Backend::automatic; };
    for (const std::vector<size_t>& component : event_graph.components(is_automatic)) {
        const auto group = std::make_shared<EventGroup>();
        for (const size_t i : component) {
            const EventGraph::Entry& entry = event_graph.emitters()[i];
            group->emitters.push_back(&program.emitters[i]);
            for (const EventGraph::Parent& parent : entry.parents)
                if (!is_automatic(parent.emitter))
                    group->explicit_parents.push_back(&program.emitters[parent.emitter]);
            for (const size_t target : entry.targets)
                if (target != EventGraph::no_target && !is_automatic(target))
                    group->explicit_children.push_back(&program.emitters[target]);
            if (!entry.parents.empty() || !entry.targets.empty())
                program.emitters[i].event_group = group;
        }
    }
}

std::string unsupported_reason(Backend backend, const EmitterProgram& emitter) {
    if (backend == Backend::automatic || backend == Backend::gpu)
        return "";
    if (backend == Backend::cpu)
        return emitter.sweeps_depth ? R"(a "depth" collider needs the GPU's depth buffer)" : "";
    if (emitter.sweeps_host)
        return R"(a "host" collider calls the game on the CPU)";
    if (backend == Backend::compute)
        return "";
    if (emitter.parent || emitter.has_children)
        return emitter.parent ? R"(it has a "parent")" : R"(it is another emitter's "parent")";
    if (std::ranges::any_of(emitter.draws, [](const Draw& draw) { return draw.strip_kernel.has_value(); }))
        return R"(a "ribbon" must find each particle's neighbours)";
    if (std::ranges::any_of(emitter.draws, &Draw::is_light))
        return R"(a "light" must find the brightest particles)";
    if (!emitter.events.empty())
        return R"(it has "events", which would have to be read back from the GPU)";
    if (backend == Backend::pingpong)
        return pingpong_unsupported_reason(emitter);
    if (emitter.is_sub_emitter)
        return R"("events" spawn into it, so its spawn times are not known in advance)";
    return emitter.closed_form.unsupported_reason.empty()
               ? ""
               : "it has no closed form: " + emitter.closed_form.unsupported_reason;
}

void check_named_backend(const EmitterProgram& emitter, const SourceLocation& location,
                         Diagnostics& diagnostics) {
    if (const std::string feature = unsupported_reason(emitter.backend, emitter); !feature.empty())
        diagnostics.report(Code::unsupported_backend, location,
                           fmt::format("the back end {} cannot run this emitter: {}",
                                       in_quotes(name_of(emitter.backend)), feature),
                           R"(Remove "backend", or make it "gpu" for the best GPU back end that can.)");
}

size_t event_sites(const EmitterProgram& emitter) {
    size_t sites = 0;
    for (const EventOutput& event : emitter.events)
        sites += event.max_sites();
    return sites;
}

size_t max_buffer_stride(const EmitterProgram& emitter) {
    size_t bytes = emitter.bytes_per_particle();
    for (const Interaction& interaction : emitter.interactions)
        bytes = std::max({bytes, interaction.probe.outputs.size() * 4, emitter.sums() * 4});
    bytes = std::max(bytes, event_sites(emitter) * (sizeof(SpawnBatch) + 4));
    for (const Draw& draw : emitter.draws)
        bytes = std::max(bytes, draw.kernel.outputs.size() * 4);
    return bytes;
}

BackendChoice choose_backend(const EmitterProgram& emitter, Backend requested,
                             const std::function<GpuCapabilities()>& probe) {
    const bool overridden = requested != Backend::automatic;
    Backend wanted = overridden ? requested : emitter.backend;
    const auto sweeps_depth = [](const EmitterProgram* member) { return member->sweeps_depth; };
    const bool needs_gpu =
        wanted == Backend::automatic &&
        (emitter.event_group ? std::ranges::any_of(emitter.event_group->emitters, sweeps_depth)
                             : emitter.sweeps_depth);
    if (needs_gpu)
        wanted = emitter.sweeps_host ? Backend::cpu : emitter.event_group ? Backend::compute : Backend::gpu;
    const char* const named_by = needs_gpu    ? R"(required by a "depth" collider)"
                                 : overridden ? "named by the caller"
                                              : "named in the file";
    if (wanted == Backend::automatic) {
        if (emitter.event_group)
            return choose_for_group(emitter, probe);
        const std::string on_cpu = reason_for_cpu(emitter.capacity.initial_slots, probe);
        return on_cpu.empty() ? best_on_gpu(emitter, probe(), true)
                              : make_choice(Backend::cpu, on_cpu, emitter, on_cpu);
    }

    std::string failure;
    if (wanted == Backend::gpu) {
        BackendChoice choice = best_on_gpu(emitter, probe(), false);
        if (choice.backend != Backend::cpu) {
            choice.reason = fmt::format("the best for \"gpu\", {}; {}", named_by, choice.reason);
            return choice;
        }
        for (const auto& [backend, reason] : choice.rejected)
            failure += fmt::format("{}{}: {}", failure.empty() ? "" : "; ", name_of(backend), reason);
    } else if (failure = unsupported_reason(wanted, emitter); failure.empty() && wanted != Backend::cpu) {
        failure = unavailable_reason(wanted, emitter, probe());
    }
    if (!failure.empty()) {
        const char* const help =
            !needs_gpu && !emitter.sweeps_depth
                ? "Use the back end auto or cpu"
                : R"(A "depth" collider needs a GPU back end. Use one, or a "mesh" or "host" collider instead)";
        throw Unsupported(fmt::format("the back end \"{}\" cannot run the emitter {}: {}. {}",
                                      name_of(wanted), in_quotes(emitter.name), failure, help));
    }
    return make_choice(wanted, named_by, emitter, "another back end was requested");
}

} // namespace mote
