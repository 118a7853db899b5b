#pragma once

#include "cpu/simd.hpp"
#include "ir/kernel.hpp"

#include <optional>

namespace mote::cpu {

inline constexpr size_t largest_block = 512;

// Where an output goes.
struct Destination {
    bool is_external = false;            // To an array that the caller binds; otherwise to a register.
    std::optional<ir::Input> overwrites; // The input that is bound to that same array.
};

// A kernel as statements over a table of arrays: its inputs, its outputs, its uniforms and its registers.
class Routine {
public:
    // Outputs without a destination go to registers. The inputs of `broadcast` are one value for a whole
    // block.
    explicit Routine(const ir::Kernel& kernel, std::span<const Destination> destinations = {},
                     std::optional<ir::Bank> broadcast = {});

    void set_uniforms(std::span<const double> uniforms);
    const std::vector<ir::Input>& inputs() const { return inputs_; }
    // How many particles to interpret at a time: enough to hide the dispatch, few enough to stay in L1.
    size_t block_size() const { return block_size_; }

private:
    friend class Block;
    friend class Lowering;

    // The table's parts, in order.
    size_t first_external() const { return inputs_.size(); }
    size_t first_uniform() const { return first_external() + outputs_.size(); }
    size_t lookup_table() const { return first_uniform() + uniforms_.size(); }
    size_t first_register() const { return lookup_table() + 1; }

    ir::HostEvaluator host_;
    std::vector<ir::Input> inputs_;
    std::vector<uint32_t> outputs_; // Places in the table.
    std::vector<float> uniforms_;
    size_t registers_ = 0, block_size_ = 0;
    const float* lookup_table_;
    std::vector<Statement> statements_;
};

// One thread's means of running a routine. It lives on the stack, unless the routine is huge.
// While it exists, subnormal numbers count as zero: as they do on a GPU, and at full speed.
class Block {
public:
    explicit Block(const Routine& routine);
    ~Block();
    Block(const Block&) = delete;
    Block& operator=(const Block&) = delete;

    void bind_input(size_t index, const float* array) { table_[index] = const_cast<float*>(array); }
    // Binds an input to an array of the block's own, and returns that for the caller to fill.
    float* fill_input(size_t index) { return table_[index] = spare_ + index * routine_.block_size_; }
    void bind_output(size_t index, float* array) { table_[routine_.first_external() + index] = array; }

    void run(size_t count) { execute(routine_.statements_, table_, count); }
    const float* output(size_t index) const { return table_[routine_.outputs_[index]]; }
    // All the outputs' arrays, for a routine without external ones.
    const float* const* outputs();

private:
    static constexpr size_t local_arrays = 64, local_table_size = 512;
    struct alignas(64) Array {
        std::array<float, largest_block> values;
    };

    const Routine& routine_;
    float** table_;
    float* spare_;
    unsigned saved_float_mode_ = 0;
    std::array<float*, local_table_size> local_table_;
    std::array<Array, local_arrays> local_arrays_;
};

} // namespace mote::cpu
