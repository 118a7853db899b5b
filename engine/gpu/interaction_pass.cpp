#include "gpu/interaction_pass.hpp"

#include "gl/shader_source.hpp"
#include "gpu/compute_sources.hpp"

#include <algorithm>
#include <bit>

namespace mote::gpu {

using Kind = Interaction::Kind;

InteractionPass::InteractionPass(const EmitterProgram& program, const Interaction& interaction,
                                 gl::ProgramCache& cache)
    : interaction_(&interaction), probe_(cache, probe_source(program, interaction), &interaction.probe),
      sum_(cache, sum_source(program, interaction), &interaction.pair_kernel), radius_(interaction.radius) {
    if (interaction.kind == Kind::within_radius) {
        grid_keys_.emplace(cache, gl::shader_source("compute/grid_keys.comp"));
        sorter_.emplace(cache);
    }
}

void InteractionPass::run(const DeviceParticles& particles, const KernelInputs& inputs) {
    particles.bind();
    published_.reserve(interaction_->probe.outputs.size() * particles.slots * 4);
    published_.bind_storage(published_at);
    probe_.use(inputs.uniforms).set("slots", particles.slots);
    particles.dispatch_for_each();

    uint32_t reach = 0;
    if (grid_keys_ && sorter_) {
        radius_.run(inputs.uniforms);
        reach = std::bit_cast<uint32_t>(std::max(static_cast<float>(radius_.output(0)), 1e-12F) * 1.0001F);
        keys_.reserve(particles.slots * sizeof(uint64_t));
        keys_.bind_storage(keys_at);
        grid_keys_->use().set("slots", particles.slots).set("reach_bits", reach);
        particles.dispatch_for_each();
        sorter_->sort(particles.most_in_use);
    }

    sum_.use(inputs.uniforms).set("slots", particles.slots).set("reach_bits", reach);
    if (interaction_->kind == Kind::total)
        return ComputePass::dispatch(1);
    // One long dispatch over all pairs would trip a driver's watchdog, and Mesa's limit on loops.
    const uint32_t others_at_once = interaction_->kind == Kind::all_pairs ? 16'384 : particles.most_in_use;
    for (uint32_t first = 0; first < particles.most_in_use; first += others_at_once) {
        sum_.set("first_other", first).set("others", others_at_once);
        particles.dispatch_for_each();
    }
}

} // namespace mote::gpu
