#include "validate/batch.hpp"

#include "format/limits.hpp"
#include "format/text.hpp"
#include "modules/renderer.hpp"
#include "modules/renderers/draw_state.hpp"

#include <fmt/core.h>

#include <cassert>

namespace mote::validation {
namespace {

uint64_t max_particles_of(const EmitterProgram& emitter) {
    return std::min(emitter.capacity.particles, emitter.capacity.max_slots);
}

// Returns the maximum size of an emitter's simulation state and render data, in bytes.
uint64_t max_bytes_of(const EmitterProgram& emitter) {
    uint64_t bytes = emitter.bytes_per_particle();
    for (const Draw& draw : emitter.draws)
        bytes +=
            (draw.kernel.outputs.size() + (draw.strip_kernel ? static_cast<size_t>(StripInput::count) : 0)) *
            sizeof(float);
    return bytes * emitter.capacity.max_slots + (emitter.table ? emitter.table->size() * sizeof(float) : 0);
}

uint64_t max_lights_of(const EmitterProgram& emitter) {
    uint64_t lights = 0;
    for (const Draw& draw : emitter.draws)
        lights += std::min<uint64_t>(draw.state->max_lights, max_particles_of(emitter));
    return lights;
}

void check_materials(const Program& program, uint64_t max_instructions, Diagnostics& diagnostics) {
    for (const EmitterProgram& emitter : program.emitters)
        for (const Draw& draw : emitter.draws)
            if (const std::optional<ir::Kernel>& stage = draw.state->pixel_stage;
                stage && stage->varying_instructions() > max_instructions)
                diagnostics.report(Code::over_budget, draw.renderer->location_of("pixel"),
                                   fmt::format("this material has {} per pixel, over the budget of {}",
                                               format_count(stage->varying_instructions(), "instruction"),
                                               max_instructions),
                                   "Sample a texture instead of calling noise, and use fewer curve keys.");
}

std::string format_bytes(uint64_t bytes) {
    const auto size = static_cast<double>(bytes);
    return bytes < 1024               ? format_count(bytes, "byte")
           : bytes < limits::mebibyte ? fmt::format("{:.4g} KiB", size / 1024)
                                      : fmt::format("{:.2f} MiB", size / limits::mebibyte);
}

// The sum of one cost over all emitters, and the emitter that contributes most.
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

    std::string suggestion() const {
        assert(largest != nullptr);
        if (largest->capacity.origin == Capacity::Origin::open_ended)
            return fmt::format(
                R"(The emitter {} has no upper bound. Set its "capacity", or give its parameters a "min" and "max".)",
                in_quotes(largest->name));
        return fmt::format(
            R"(The emitter {} is the largest, with up to {}. Spawn fewer, shorten "lifetime", or lower "capacity".)",
            in_quotes(largest->name), format_count(max_particles_of(*largest), "particle"));
    }
};

} // namespace

void check_budgets(const Program& program, uint64_t asset_bytes, const Checks& checks,
                   Diagnostics& diagnostics) {
    if (const Cost particles(program, max_particles_of);
        checks.max_particles && particles.total > *checks.max_particles)
        diagnostics.report(Code::over_budget, particles.largest->location,
                           fmt::format("the effect can hold {}, over the budget of {}",
                                       format_count(particles.total, "particle"), *checks.max_particles),
                           particles.suggestion());

    if (const Cost lights(program, max_lights_of); checks.max_lights && lights.total > *checks.max_lights)
        diagnostics.report(
            Code::over_budget, lights.largest->location,
            fmt::format("the effect can have {}, over the budget of {}", format_count(lights.total, "light"),
                        *checks.max_lights),
            fmt::format(R"(The emitter {} has the most. Lower the "max" of its "light" renderer.)",
                        in_quotes(lights.largest->name)));
    if (checks.max_pixel_instructions)
        check_materials(program, *checks.max_pixel_instructions, diagnostics);

    const Cost memory(program, max_bytes_of);
    if (!checks.max_bytes || memory.total + asset_bytes <= *checks.max_bytes)
        return;
    const bool assets_dominate = asset_bytes > memory.total;
    diagnostics.report(
        Code::over_budget,
        assets_dominate ? SourceLocation{std::make_shared<const Source>(program.path, ""), 0, ""}
                        : memory.largest->location,
        fmt::format("the effect can use {} ({} for particles, {} for assets), over the budget of {}",
                    format_bytes(memory.total + asset_bytes), format_bytes(memory.total),
                    format_bytes(asset_bytes), format_bytes(*checks.max_bytes)),
        assets_dominate ? "Use smaller textures or simpler meshes." : memory.suggestion());
}

} // namespace mote::validation
