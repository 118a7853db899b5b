// The just-in-time compiler, which translates a kernel to a loop of SIMD machine code in four stages:
// nodes.hpp, schedule.hpp, register_allocator.hpp and an emitter for the processor.
#pragma once

#include "exec/jit/executable_memory.hpp"
#include "ir/kernel.hpp"

#include <optional>

namespace mote::cpu::jit {

// Says which of the caller's arrays a kernel reads and writes.
struct ArrayLayout {
    struct Store {
        ir::Ref value;
        uint32_t array;
        std::optional<uint32_t> overwrites; // The input that is bound to the same memory.
    };

    std::span<const ir::Input> inputs; // Array i holds inputs[i].
    std::optional<ir::Bank> broadcast; // The array of an input in this bank has one element.
    std::vector<Store> stores;
};

struct NativeCode {
    // Processes `count` elements, at least one, rounded up to a whole vector. `uniforms` holds the kernel's
    // hoisted values other than constants.
    using Function = void(float* const* arrays, const float* uniforms, float* scratch, size_t count);

    ExecutableMemory memory;
    Function* function;
    size_t scratch_floats;
    size_t guarded_regions; // The number of runs of instructions that a vector can skip.
};

// Compiles a kernel without loops, for AVX2 if `lanes` is 8 or for AVX-512 if it is 16. The results equal the
// interpreter's on that instruction set bit for bit, except for the sign and payload of a NaN. The kernel's
// lookup table must outlive the code.
//
// Returns nothing if this build has no emitter for the processor, if the kernel is too large to gain from
// it, or if the system refuses executable memory.
std::optional<NativeCode> compile(const ir::Kernel& kernel, const ArrayLayout& layout, size_t lanes);

} // namespace mote::cpu::jit
