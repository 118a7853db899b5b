#pragma once

#include "cpu/parent_inputs.hpp"
#include "cpu/thread_pool.hpp"
#include "runtime/simulator.hpp"

#include <algorithm>

namespace mote::cpu {

// The number of particles per parallel task. The cheapest kernels take some tens of microseconds for this
// many.
inline constexpr size_t grain = 8 * max_block_size;

// An uninitialised buffer that never shrinks. Growing it discards its contents.
template <class T>
class Scratch {
public:
    T* reserve(size_t size) {
        if (size > size_) {
            values_ = std::make_unique_for_overwrite<T[]>(size);
            size_ = size;
        }
        return values_.get();
    }

private:
    std::unique_ptr<T[]> values_;
    size_t size_ = 0;
};

// A set of equally long float arrays, each aligned to a cache line and padded for the SIMD loops.
class Streams {
public:
    // Discards the previous contents.
    void reserve(size_t streams, size_t length) {
        // A stride of an odd number of cache lines spreads the streams over the cache sets.
        stride_ = ((length + padding + cache_line_floats - 1) / cache_line_floats | 1U) * cache_line_floats;

        const auto address =
            reinterpret_cast<uintptr_t>(values_ = memory_.reserve(streams * stride_ + cache_line_floats));
        values_ += (cache_line_floats - address / sizeof(float) % cache_line_floats) % cache_line_floats;
    }
    size_t stride() const { return stride_; }
    float* operator[](size_t stream) const { return values_ + stream * stride_; }

private:
    Scratch<float> memory_;
    float* values_ = nullptr;
    size_t stride_ = 0;
};

// An emitter's particles, with helpers that run kernels over them.
struct Particles {
    const EmitterProgram& program;
    ThreadPool& thread_pool;
    ParticleStore store;
    Streams sums = {};
    const Streams* strips = nullptr; // Those of the ribbon that is being drawn.
    const ParticleStore* parents = nullptr;

    // Calls work(runner, first, count) for each block of particles, in parallel, with the runner's inputs
    // already bound.
    template <class Work>
    void for_each_block(const CompiledKernel& kernel, const KernelInputs& inputs, const Work& work) const {
        thread_pool.parallel_for(store.size(), grain, [&](size_t begin, size_t end) {
            Workspace workspace;
            BlockRunner runner(kernel, inputs.uniforms, workspace);
            for (size_t first = begin; first < end; first += kernel.block_size()) {
                const size_t count = std::min(kernel.block_size(), end - first);
                bind(runner, static_cast<ptrdiff_t>(first), count, inputs);
                work(runner, first, count);
            }
        });
    }

    // Binds the runner's inputs to `count` particles from `first` on. `first` is negative for a block that
    // starts in the store's `alignment_offset`.
    void bind(BlockRunner& runner, ptrdiff_t first, size_t count, const KernelInputs& inputs) const {
        const CompiledKernel& kernel = runner.kernel();
        for (size_t i = 0; i < kernel.inputs().size(); ++i) {
            const ir::Input input = kernel.inputs()[i];
            if (input.bank == ir::Bank::copy) {
                const float* const copies = store.column(program.copy_attribute.value_or(0)) + first;
                std::transform(copies, copies + count, runner.fill_input(i),
                               [&](float copy) { return inputs.nearest_copy[static_cast<size_t>(copy)]; });
            } else if (input.bank == ir::Bank::attribute) {
                runner.bind_input(i, store.column(input.index) + first);
            } else if (input.bank != ir::Bank::parent) {
                runner.bind_input(i, (input.bank == ir::Bank::sum ? sums : *strips)[input.index] + first);
            }
        }
        if (program.parent)
            fill_parent_inputs(runner, *parents, store.column(program.parent->id_attribute) + first, count);
    }
};

} // namespace mote::cpu
