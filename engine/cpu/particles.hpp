#pragma once

#include "cpu/parent_inputs.hpp"
#include "exec/streams.hpp"
#include "exec/thread_pool.hpp"
#include "runtime/simulator.hpp"

#include <algorithm>

namespace mote::cpu {

// The number of particles per parallel task. The cheapest kernels take some tens of microseconds for this
// many.
inline constexpr size_t grain = 8 * max_block_size;

// An emitter's particles, with helpers that run kernels over them.
struct Particles {
    const EmitterProgram& program;
    ThreadPool& thread_pool;
    ParticleStore store;
    Streams sums = {};
    const ParticleStore* parents = nullptr;

    // Calls work(runner, first, count) for each block of particles, in parallel, with the runner's inputs
    // already bound. `strips` supplies Bank::strip.
    template <class Work>
    void for_each_block(const CompiledKernel& kernel, const KernelInputs& inputs, const Work& work,
                        const Streams* strips = nullptr) const {
        thread_pool.parallel_for(store.size(), grain, [&](size_t begin, size_t end) {
            Workspace workspace;
            BlockRunner runner(kernel, inputs.uniforms, workspace);
            for (size_t first = begin; first < end; first += kernel.block_size()) {
                const size_t count = std::min(kernel.block_size(), end - first);
                bind(runner, static_cast<ptrdiff_t>(first), count, inputs, strips);
                work(runner, first, count);
            }
        });
    }

    // Binds the runner's inputs to `count` particles from `first` on. `first` is negative for a block that
    // starts in the store's `alignment_offset`.
    void bind(BlockRunner& runner, ptrdiff_t first, size_t count, const KernelInputs& inputs,
              const Streams* strips = nullptr) const {
        const std::span<const ir::Input> wanted = runner.kernel().inputs();
        const float* const columns = store.column(0) + first;
        for (size_t i = 0, stride = store.stride(); i < wanted.size(); ++i) {
            if (const ir::Input input = wanted[i]; input.bank == ir::Bank::attribute) [[likely]] {
                runner.bind_input(i, columns + input.index * stride);
            } else if (input.bank == ir::Bank::copy) {
                const float* const copies = columns + program.copy_attribute.value_or(0) * stride;
                std::transform(copies, copies + count, runner.fill_input(i),
                               [&](float copy) { return inputs.nearest_copy[static_cast<size_t>(copy)]; });
            } else if (input.bank == ir::Bank::sum) {
                runner.bind_input(i, sums[input.index] + first);
            } else if (input.bank == ir::Bank::strip && strips != nullptr) {
                runner.bind_input(i, (*strips)[input.index] + first);
            }
        }
        if (program.parent)
            fill_parent_inputs(runner, *parents, store.column(program.parent->id_attribute) + first, count);
    }
};

} // namespace mote::cpu
