#include "compiler/backend_choice.hpp"

#include "format/limits.hpp"
#include "format/text.hpp"

#include <fmt/core.h>

#include <algorithm>

namespace mote {
namespace {

// Below this, a step on the CPU takes about as long as issuing the dispatches would.
constexpr uint32_t fewest_slots_for_gpu = 50'000;

std::string obstacle_to_compute(const EmitterProgram& emitter, const GpuAbilities& gpu) {
    const size_t bytes = std::max(widest_record(emitter) * emitter.capacity.initial_slots,
                                  emitter.spawn.table.size() * sizeof(float));
    if (!gpu.no_compute.empty() || bytes <= gpu.largest_buffer)
        return gpu.no_compute;
    return fmt::format("it needs a buffer of {} MiB, and this OpenGL allows {} MiB",
                       bytes / limits::mebibyte + 1, gpu.largest_buffer / limits::mebibyte);
}

} // namespace

size_t event_sites(const EmitterProgram& emitter) {
    size_t sites = 0;
    for (const EventOutput& event : emitter.events)
        sites += event.most_sites();
    return sites;
}

size_t widest_record(const EmitterProgram& emitter) {
    size_t bytes = emitter.bytes_per_particle();
    for (const Interaction& interaction : emitter.interactions)
        bytes = std::max({bytes, interaction.probe.outputs.size() * 4, emitter.sums() * 4});
    bytes = std::max(bytes, event_sites(emitter) * (sizeof(BirthBatch) + 4));
    for (const Draw& draw : emitter.draws)
        bytes = std::max(bytes, draw.instance_words * 4);
    return bytes;
}

BackendChoice choose_backend(const EmitterProgram& emitter, Backend requested,
                             const std::function<GpuAbilities()>& probe) {
    const bool overridden = requested != Backend::automatic;
    const Backend wanted = overridden ? requested : emitter.backend;
    const char* const named_by = overridden ? "named by the caller" : "named in the file";
    if (wanted == Backend::cpu)
        return {Backend::cpu, named_by};
    if (wanted == Backend::automatic && emitter.capacity.initial_slots < fewest_slots_for_gpu)
        return {Backend::cpu,
                fmt::format("under {} particles, the GPU would gain nothing", fewest_slots_for_gpu)};

    const GpuAbilities gpu = probe();
    const std::string obstacle = obstacle_to_compute(emitter, gpu);
    if (wanted != Backend::automatic) {
        if (!obstacle.empty())
            throw Unsupported(
                fmt::format("the back end \"{}\" cannot run the emitter {}: {}. Use --backend cpu",
                            name_of(wanted), in_quotes(emitter.name), obstacle));
        return {Backend::compute, named_by};
    }
    if (!obstacle.empty())
        return {Backend::cpu, "compute cannot run it: " + obstacle};
    if (gpu.is_software)
        return {Backend::cpu, "this OpenGL runs in software, slower than the CPU back end"};
    return {Backend::compute, "it is large, and the GPU has compute shaders"};
}

} // namespace mote
