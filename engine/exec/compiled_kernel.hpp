#pragma once

#include "exec/bytecode.hpp"
#include "exec/jit/native_code.hpp"

namespace mote::cpu {

// A block is the run of particles that a kernel processes in one call. See CompiledKernel::block_size.
inline constexpr size_t max_block_size = 512;

// Returns destinations that write every output to an array that the caller binds.
inline std::vector<Destination> to_arrays(const ir::Kernel& kernel) {
    return std::vector<Destination>(kernel.outputs.size(), {true, {}});
}

// Switches the JIT on or off for the kernels that the process compiles from now on. It starts on, unless the
// environment variable MOTE_JIT is 0.
void use_jit(bool is_enabled);
// Returns whether kernels compiled now become machine code, on the selected instruction set.
bool has_jit();
// Returns the vector width that the JIT would now compile for, or 0 if it is off.
size_t jit_lanes();

// A kernel as machine code, or as bytecode for the interpreter where there is no JIT. It is immutable, so all
// instances of an effect share it. The source must outlive it.
class CompiledKernel {
public:
    // Outputs without a destination go to scratch arrays. Each input in the bank `broadcast` has a single
    // value for the whole block.
    explicit CompiledKernel(const ir::Kernel& source, std::span<const Destination> destinations = {},
                            std::optional<ir::Bank> broadcast = {});

    const std::vector<ir::Input>& inputs() const { return inputs_; }
    // Returns the maximum number of particles per BlockRunner::run: 512 if the inputs and scratch arrays then
    // fit in 28 KiB of L1 cache, otherwise 256, or 128 or 64 if they would overflow the Workspace.
    size_t block_size() const { return block_size_; }
    const std::optional<jit::NativeCode>& native_code() const { return native_; }

private:
    friend class BlockRunner;

    void compile_native(std::span<const Destination> destinations, std::optional<ir::Bank> broadcast);

    std::shared_ptr<const ir::Kernel> unrolled_; // Null unless the kernel has loops.
    const ir::Kernel* kernel_;
    std::vector<ir::Input> inputs_;
    // The array table starts with the inputs and the caller's output arrays, and ends with the scratch
    // arrays.
    size_t first_scratch_ = 0, scratch_arrays_ = 0, block_size_ = 0;
    std::vector<uint32_t> outputs_;       // Indices into the array table.
    std::vector<float> constants_;        // The hoisted values that are constants; they come first.
    std::vector<ir::Type> uniform_types_; // Those of the other hoisted values.

    std::optional<jit::NativeCode> native_;
    std::vector<Statement> statements_;
    std::vector<uint32_t> bound_; // The table indices of the caller's arrays, each listed once.
};

// Stack memory for the BlockRunners that one thread uses in turn. While a Workspace exists, x86 flushes
// subnormal numbers to zero, which matches GPUs and avoids slow paths.
class Workspace {
public:
    Workspace();
    ~Workspace();
    Workspace(const Workspace&) = delete;
    Workspace& operator=(const Workspace&) = delete;

    static constexpr size_t scratch_floats = 48 * max_block_size;

private:
    friend class BlockRunner;

    unsigned saved_float_mode_ = 0;
    size_t table_used_ = 0, uniforms_used_ = 0;
    // These are uninitialised, because clearing them would cost more than a small emitter's step.
    alignas(64) std::array<float, scratch_floats> scratch_;
    std::array<float*, 2048> table_;
    std::array<float, 1024> uniforms_;
    std::array<double, 1024> host_values_;
};

// Runs a kernel on blocks of particles, with one set of uniform values. Outputs in scratch arrays stay valid
// until any runner of the same workspace runs or fills an input. It allocates only if the kernel is too large
// for the workspace.
class BlockRunner {
public:
    BlockRunner(const CompiledKernel& kernel, std::span<const double> uniforms, Workspace& workspace);
    BlockRunner(const BlockRunner&) = delete;
    BlockRunner& operator=(const BlockRunner&) = delete;

    const CompiledKernel& kernel() const { return kernel_; }

    void bind_input(size_t index, const float* array) { table_[index] = const_cast<float*>(array); }
    // Binds an input to a scratch array of `block_size()` elements, and returns it for the caller to fill.
    float* fill_input(size_t index) { return table_[index] = input_scratch_ + index * kernel_.block_size_; }
    // Binds the first `count` outputs to arrays that are `stride` elements apart.
    void bind_outputs(size_t count, float* first, size_t stride) {
        for (float **to = table_ + kernel_.inputs_.size(), **end = to + count; to < end;
             ++to, first += stride)
            *to = first;
    }

    // Runs the kernel on `count` particles. Set `prefetch` if the bound arrays are unlikely to be in the
    // cache.
    void run(size_t count, bool prefetch = false) {
        assert(count <= kernel_.block_size_);
        if (!kernel_.native_)
            execute(kernel_.statements_, table_, count,
                    {kernel_.bound_.data(), prefetch ? kernel_.bound_.size() : 0});
        else if (count > 0)
            kernel_.native_->function(table_, uniforms_, spill_slots_, count);
    }

    const float* output(size_t index) const { return table_[kernel_.outputs_[index]]; }

private:
    const CompiledKernel& kernel_;
    float** table_;
    float *spill_slots_, *input_scratch_, *uniforms_;
    std::vector<float> heap_scratch_, heap_uniforms_;
    std::vector<float*> heap_table_;
};

} // namespace mote::cpu
