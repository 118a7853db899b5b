#pragma once

#include "cpu/bytecode.hpp"
#include "cpu/particle_store.hpp"
#include "cpu/thread_pool.hpp"
#include "runtime/simulator.hpp"

#include <algorithm>

namespace mote::cpu {

// Particles in one task: some tens of microseconds of the lightest work.
inline constexpr size_t grain = 8 * largest_block;

// Grows without clearing, and never shrinks.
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

// Arrays of one length, each padded for the SIMD loops.
class Planes {
public:
    // What they held is lost.
    void reserve(size_t planes, size_t length) {
        // An odd number of lines spreads them over the cache.
        stride_ = ((length + padding + line_floats - 1) / line_floats | 1U) * line_floats;

        const auto address =
            reinterpret_cast<uintptr_t>(values_ = memory_.reserve(planes * stride_ + line_floats));
        values_ += (line_floats - address / sizeof(float) % line_floats) % line_floats;
    }
    size_t stride() const { return stride_; }
    float* operator[](size_t plane) const { return values_ + plane * stride_; }

private:
    Scratch<float> memory_;
    float* values_ = nullptr;
    size_t stride_ = 0;
};

// An emitter's particles, and the means to run a routine over them.
struct Particles {
    const EmitterProgram& program;
    ThreadPool& workers;
    ParticleStore store;
    Planes sums = {};

    // Calls work(block, first, count) for the blocks of all the particles, with the inputs bound to them.
    template <class Work>
    void for_each_block(const Bytecode& routine, const KernelInputs& inputs, const Work& work) const {
        workers.parallel_for(store.size(), grain, [&](size_t begin, size_t end) {
            Workspace workspace;
            BlockRunner block(routine, inputs.uniforms, workspace);
            for (size_t first = begin; first < end; first += routine.block_size()) {
                const size_t count = std::min(routine.block_size(), end - first);
                bind(block, static_cast<ptrdiff_t>(first), count, inputs);
                work(block, first, count);
            }
        });
    }

    // `first` may lie in the store's lead.
    void bind(BlockRunner& block, ptrdiff_t first, size_t count, const KernelInputs& inputs) const {
        const Bytecode& routine = block.routine();
        for (size_t i = 0; i < routine.inputs().size(); ++i) {
            const ir::Input input = routine.inputs()[i];
            if (input.bank == ir::Bank::copy) {
                const float* const copies = store.column(program.copy_attribute.value_or(0)) + first;
                std::transform(copies, copies + count, block.fill_input(i),
                               [&](float copy) { return inputs.nearest_copy[static_cast<size_t>(copy)]; });
            } else {
                block.bind_input(
                    i, (input.bank == ir::Bank::sum ? sums[input.index] : store.column(input.index)) + first);
            }
        }
    }
};

} // namespace mote::cpu
