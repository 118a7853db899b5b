#include "gpu/interaction_pass.hpp"

#include "draw/shader_source.hpp"
#include "gpu/compute_sources.hpp"

#include <algorithm>
#include <bit>

namespace mote::gpu {

using Kind = Interaction::Kind;

InteractionPass::InteractionPass(const EmitterProgram& program, const Interaction& interaction,
                                 gl::Device& device)
    : interaction_(&interaction), probe_(device, probe_source(program, interaction), &interaction.probe),
      sum_(device, sum_source(program, interaction), &interaction.pair_kernel), radius_(interaction.radius),
      published_(device), keys_(device) {
    if (interaction.kind == Kind::within_radius) {
        grid_keys_.emplace(device, shader_source("compute/grid_keys.comp"));
        sorter_.emplace(device);
    }
}

void InteractionPass::run(const ParticleBuffers& particles, const KernelInputs& inputs) {
    particles.bind();
    published_.reserve(interaction_->probe.outputs.size() * particles.slots * 4);
    particles.device.set_storage(slots::storage::published, published_);
    particles.dispatch(probe_.with_uniforms(inputs.uniforms));

    if (grid_keys_ && sorter_) {
        radius_.run(inputs.uniforms);
        // The cells are slightly larger than the radius, so that rounding misses no neighbour.
        const auto cell_size =
            std::bit_cast<uint32_t>(std::max(static_cast<float>(radius_.output(0)), 1e-12F) * 1.0001F);
        keys_.reserve(particles.slots * sizeof(uint64_t));
        particles.device.set_storage(slots::storage::keys, keys_);
        particles.dispatch(grid_keys_->with_arguments({cell_size}));
        sorter_->sort(particles.max_count, particles.slots);
        sum_.with_arguments({cell_size});
    }

    sum_.with_uniforms(inputs.uniforms);
    if (interaction_->kind == Kind::total) {
        sum_.dispatch(1);
    } else if (interaction_->kind == Kind::all_pairs) {
        // One long dispatch over all pairs would trip a driver's watchdog, and Mesa's limit on loops.
        constexpr uint32_t others_per_dispatch = 16'384;
        for (uint32_t first = 0; first < particles.max_count; first += others_per_dispatch)
            particles.dispatch(sum_.with_arguments({first, others_per_dispatch}));
    } else {
        particles.dispatch(sum_);
    }
}

} // namespace mote::gpu
