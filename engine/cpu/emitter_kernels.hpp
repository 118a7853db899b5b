#pragma once

#include "compiler/program.hpp"
#include "cpu/swept_kernel.hpp"

namespace mote::cpu {

// An emitter's compiled kernels, which all of its instances share.
class EmitterKernels {
public:
    // Returns the program's kernels, and compiles them on the first call. Thread-safe.
    static const EmitterKernels& of(const EmitterProgram& program) {
        return program.cpu_kernels.get<EmitterKernels>(jit_lanes(), program);
    }
    explicit EmitterKernels(const EmitterProgram& program);

    // Only tools read the state, so this kernel is compiled on demand.
    const CompiledKernel& state() const { return lazy_.get<CompiledKernel>(0, *state_); }

    struct OfDraw {
        CompiledKernel render_data;
        std::optional<CompiledKernel> strip;
    };
    struct OfInteraction {
        std::unique_ptr<const ir::Kernel> pair_source;
        CompiledKernel probe, pair;
    };
    SweptKernel spawn, step;
    CompiledKernel extent;
    std::vector<OfDraw> draws;
    std::vector<OfInteraction> interactions;

private:
    const ir::Kernel* state_;
    BackendCache lazy_;
};

} // namespace mote::cpu
