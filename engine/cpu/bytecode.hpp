#pragma once

#include "cpu/simd.hpp"
#include "ir/kernel.hpp"

#include <cassert>
#include <optional>

namespace mote::cpu {

// A block is the run of particles that the interpreter processes in one call. See Bytecode::block_size.
inline constexpr size_t max_block_size = 512;

// Where a kernel output is written.
struct Destination {
    bool is_external = false;            // True for an array that the caller binds, false for a register.
    std::optional<ir::Input> overwrites; // The input that is bound to the same array, for an in-place update.
};

// Returns destinations that write every output to an array that the caller binds.
inline std::vector<Destination> to_arrays(const ir::Kernel& kernel) {
    return std::vector<Destination>(kernel.outputs.size(), {true, {}});
}

// A kernel lowered to interpreter statements. Statements address a table of arrays, which holds the inputs,
// outputs, uniforms and registers. A register is a temporary array with one element per particle of a block.
//
// Bytecode is immutable, so all instances of an effect share it. The kernel must outlive it.
class Bytecode {
public:
    // Outputs without a destination go to registers. Each input in the bank `broadcast` has a single value
    // for the whole block.
    explicit Bytecode(const ir::Kernel& source, std::span<const Destination> destinations = {},
                      std::optional<ir::Bank> broadcast = {});

    const std::vector<ir::Input>& inputs() const { return inputs_; }
    // Returns the maximum number of particles per BlockRunner::run: 512 if the inputs and registers then fit
    // in 28 KiB of L1 cache, otherwise 256, or 128 or 64 if the registers would overflow the Workspace.
    size_t block_size() const { return block_size_; }

private:
    friend class BlockRunner;
    friend class Lowering;

    // The sections of the array table, which start with the inputs.
    size_t first_external() const { return inputs_.size(); }
    size_t first_uniform() const { return first_external() + outputs_.size(); }
    size_t lookup_table() const { return first_uniform() + kernel_->hoisted.size(); }
    size_t first_register() const { return lookup_table() + 1; }

    std::shared_ptr<const ir::Kernel> unrolled_; // Null unless the kernel has loops.
    const ir::Kernel* kernel_;
    std::vector<ir::Input> inputs_;
    std::vector<uint32_t> outputs_; // Indices into the array table.
    std::vector<uint32_t> bound_;   // The table indices of the caller's arrays, each listed once.
    std::vector<float> constants_;  // The hoisted values that are constants; they come first.
    size_t registers_ = 0, block_size_ = 0;

    std::vector<Statement> statements_;
};

// Stack memory for the BlockRunners that one thread uses in turn. While a Workspace exists, x86 flushes
// subnormal numbers to zero, which matches GPUs and avoids slow paths.
class Workspace {
public:
    Workspace();
    ~Workspace();
    Workspace(const Workspace&) = delete;
    Workspace& operator=(const Workspace&) = delete;

    static constexpr size_t register_floats = 48 * max_block_size;

private:
    friend class BlockRunner;

    unsigned saved_float_mode_ = 0;
    size_t table_used_ = 0, uniforms_used_ = 0;
    // These are uninitialised, because clearing them would cost more than a small emitter's step.
    alignas(64) std::array<float, register_floats> registers_;
    std::array<float*, 2048> table_;
    std::array<float, 1024> uniforms_;
    std::array<double, 1024> host_values_;
};

// Runs bytecode on blocks of particles, with one set of uniform values. Outputs in registers stay valid until
// any runner of the same workspace runs or fills an input. It allocates only if the bytecode is too large for
// the workspace.
class BlockRunner {
public:
    BlockRunner(const Bytecode& bytecode, std::span<const double> uniforms, Workspace& workspace);
    BlockRunner(const BlockRunner&) = delete;
    BlockRunner& operator=(const BlockRunner&) = delete;

    const Bytecode& bytecode() const { return bytecode_; }

    void bind_input(size_t index, const float* array) { table_[index] = const_cast<float*>(array); }
    // Binds an input to a scratch array of `block_size()` elements, and returns it for the caller to fill.
    float* fill_input(size_t index) { return table_[index] = input_scratch_ + index * bytecode_.block_size_; }
    void bind_output(size_t index, float* array) { table_[bytecode_.first_external() + index] = array; }

    // Runs the bytecode on `count` particles. Set `prefetch` if the bound arrays are unlikely to be in the
    // cache.
    void run(size_t count, bool prefetch = false) {
        assert(count <= bytecode_.block_size_);
        execute(bytecode_.statements_, table_, count,
                {bytecode_.bound_.data(), prefetch ? bytecode_.bound_.size() : 0});
    }

    const float* output(size_t index) const { return table_[bytecode_.outputs_[index]]; }

private:
    const Bytecode& bytecode_;
    float** table_;
    float* input_scratch_;
    std::vector<float> heap_registers_, heap_uniforms_;
    std::vector<float*> heap_table_;
};

} // namespace mote::cpu
