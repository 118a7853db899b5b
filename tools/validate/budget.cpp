#include "validate/budget.hpp"

#include "format/limits.hpp"
#include "format/text.hpp"

#include <fmt/core.h>

namespace mote::validation {
namespace {

uint64_t most_particles(const EmitterProgram& emitter) {
    return std::min(emitter.capacity.particles, emitter.capacity.max_slots);
}

// Its state, and its records ready to draw.
uint64_t most_bytes(const EmitterProgram& emitter) {
    uint64_t bytes = emitter.bytes_per_particle();
    for (const Draw& draw : emitter.draws)
        bytes += draw.look.outputs.size() * sizeof(float);
    return bytes * emitter.capacity.max_slots;
}

std::string size_text(uint64_t bytes) {
    const auto size = static_cast<double>(bytes);
    return bytes < 1024               ? format_count(bytes, "byte")
           : bytes < limits::mebibyte ? fmt::format("{:.4g} KiB", size / 1024)
                                      : fmt::format("{:.2f} MiB", size / limits::mebibyte);
}

struct Cost {
    uint64_t total = 0;
    const EmitterProgram* largest = nullptr;

    Cost(const Program& program, uint64_t (*cost_of)(const EmitterProgram&)) {
        for (const EmitterProgram& emitter : program.emitters) {
            total += cost_of(emitter);
            if (largest == nullptr || cost_of(emitter) > cost_of(*largest))
                largest = &emitter;
        }
    }

    std::string remedy() const {
        if (largest->capacity.origin == Capacity::Origin::open_ended)
            return fmt::format(
                R"(Nothing bounds the emitter {}: give it a "capacity", or its parameters a "min" and "max".)",
                in_quotes(largest->name));
        return fmt::format(
            R"(The emitter {} costs most, with up to {}: emit fewer, shorten "lifetime", or lower "capacity".)",
            in_quotes(largest->name), format_count(most_particles(*largest), "particle"));
    }
};

} // namespace

void check_budgets(const Program& program, uint64_t asset_bytes, const Checks& checks,
                   Diagnostics& diagnostics) {
    if (const Cost particles(program, most_particles);
        checks.max_particles && particles.total > *checks.max_particles)
        diagnostics.report(Code::over_budget, particles.largest->location,
                           fmt::format("the effect can hold {}, over the budget of {}",
                                       format_count(particles.total, "particle"), *checks.max_particles),
                           particles.remedy());

    const Cost memory(program, most_bytes);
    if (!checks.max_bytes || memory.total + asset_bytes <= *checks.max_bytes)
        return;
    const bool is_for_assets = asset_bytes > memory.total;
    diagnostics.report(
        Code::over_budget,
        is_for_assets ? SourceLocation{std::make_shared<const Source>(program.path, ""), 0, ""}
                      : memory.largest->location,
        fmt::format("the effect can take {} ({} for particles, {} for assets), over the budget of {}",
                    size_text(memory.total + asset_bytes), size_text(memory.total), size_text(asset_bytes),
                    size_text(*checks.max_bytes)),
        is_for_assets ? "Scale its textures down, or simplify its meshes." : memory.remedy());
}

} // namespace mote::validation
