#pragma once

#include "cpu/loops.hpp"
#include "ir/kernel.hpp"

#include <optional>

namespace mote::cpu {

inline constexpr size_t largest_block = 512;

// Where an output goes.
struct Destination {
    bool is_external = false;            // To an array that the caller binds; otherwise to a register.
    std::optional<ir::Input> overwrites; // The input that is bound to that same array.
};

inline std::vector<Destination> to_arrays(const ir::Kernel& kernel) {
    return std::vector<Destination>(kernel.outputs.size(), {true, {}});
}

// A kernel as statements over a table of arrays: its inputs, its outputs, its uniforms and its registers.
// It never changes, so all the instances of an effect share it.
class Bytecode {
public:
    // Outputs without a destination go to registers. The inputs of `broadcast` are one value for a whole
    // block.
    explicit Bytecode(const ir::Kernel& kernel, std::span<const Destination> destinations = {},
                      std::optional<ir::Bank> broadcast = {});

    const std::vector<ir::Input>& inputs() const { return inputs_; }
    // How many particles to interpret at a time: enough to hide the dispatch, few enough to stay in L1.
    size_t block_size() const { return block_size_; }

private:
    friend class BlockRunner;
    friend class Lowering;

    // The table's parts, in order.
    size_t first_external() const { return inputs_.size(); }
    size_t first_uniform() const { return first_external() + outputs_.size(); }
    size_t lookup_table() const { return first_uniform() + kernel_->hoisted.size(); }
    size_t first_register() const { return lookup_table() + 1; }

    const ir::Kernel* kernel_;
    std::vector<ir::Input> inputs_;
    std::vector<uint32_t> outputs_; // Places in the table.
    std::vector<uint32_t> bound_;   // Those of the arrays that the caller binds, each once.
    std::vector<float> constants_;  // The first of the hoisted values.
    size_t registers_ = 0, block_size_ = 0;

    std::vector<Statement> statements_;
};

// The registers of the blocks that one thread runs in turn, on its stack.
// While it exists, subnormal numbers count as zero: as they do on a GPU, and at full speed.
class Workspace {
public:
    Workspace();
    ~Workspace();
    Workspace(const Workspace&) = delete;
    Workspace& operator=(const Workspace&) = delete;

    static constexpr size_t register_floats = 48 * largest_block;

private:
    friend class BlockRunner;

    unsigned saved_float_mode_ = 0;
    size_t places_used_ = 0, uniforms_used_ = 0;
    // They are left uninitialised: clearing them would cost more than a small step.
    alignas(64) std::array<float, register_floats> registers_;
    std::array<float*, 2048> places_;
    std::array<float, 1024> uniforms_;
    std::array<double, 1024> host_values_;
};

// A routine with its uniforms, ready to run. What it leaves in registers lasts until a block of its workspace
// is run or filled. It allocates only for a routine that is too large for the workspace.
class BlockRunner {
public:
    BlockRunner(const Bytecode& routine, std::span<const double> uniforms, Workspace& workspace);
    BlockRunner(const BlockRunner&) = delete;
    BlockRunner& operator=(const BlockRunner&) = delete;

    const Bytecode& routine() const { return routine_; }

    void bind_input(size_t index, const float* array) { table_[index] = const_cast<float*>(array); }
    // Binds an input to an array of the block's own, and returns that for the caller to fill.
    float* fill_input(size_t index) { return table_[index] = spare_ + index * routine_.block_size_; }
    void bind_output(size_t index, float* array) { table_[routine_.first_external() + index] = array; }

    // `is_uncached` is a hint that the bound arrays are in main memory.
    void run(size_t count, bool is_uncached = false) {
        execute(routine_.statements_, table_, count,
                {routine_.bound_.data(), is_uncached ? routine_.bound_.size() : 0});
    }

    const float* output(size_t index) const { return table_[routine_.outputs_[index]]; }

private:
    const Bytecode& routine_;
    float** table_;
    float* spare_;
    std::vector<float> own_registers_, own_uniforms_;
    std::vector<float*> own_table_;
};

} // namespace mote::cpu
