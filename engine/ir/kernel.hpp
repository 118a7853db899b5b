#pragma once

#include "ir/host_code.hpp"
#include "ir/traced.hpp"

#include <cassert>
#include <functional>
#include <string>

namespace mote::ir {

// Optimised code for a set of outputs, with dead code removed. The uniform instructions come first and run
// once on the host; a back end runs the varying instructions for each particle.
struct Kernel {
    Instructions code;
    std::vector<double> constants; // The values of the constants, which are the first instructions.
    size_t first_varying = 0;
    std::vector<Ref> outputs;
    std::vector<Ref> hoisted; // The uniform values that varying instructions or outputs read.

    LookupTable table; // Null unless the code has a lookup or a sweep.
    HostCode host_code;

    std::span<const Instruction> uniform_code() const { return std::span(code).first(first_varying); }
    bool reads(Input input) const;
    bool reads(Bank bank) const;
    bool has_loops() const;
    size_t varying_instructions() const { return code.size() - first_varying; }
    // Computes the hoisted values. `values` is indexed like `code`, and needs `host_code.values()` elements.
    void run_on_host(std::span<const double> uniforms, std::span<double> values) const;
};

// Extracts the code for `outputs` from a graph. `rebind`, if set, maps each input to another bank or index.
Kernel make_kernel(const Graph& graph, std::span<const Ref> outputs,
                   const std::function<Input(Input)>& rebind = {});

// Adds an instruction of other code to a graph. `copies` gives the graph's value for each of that code's
// refs.
Ref copy_instruction(Graph& graph, const Instruction& instruction, std::span<const Ref> copies);

// Makes a kernel from the current graph. All outputs must be uniform.
Kernel make_host_kernel(std::initializer_list<Float> outputs);

// Evaluates the uniform instructions of a kernel and keeps their values. The kernel must outlive the
// evaluator.
class HostEvaluator {
public:
    explicit HostEvaluator(const Kernel& kernel) : kernel_(&kernel), values_(kernel.host_code.values()) {}

    void run(std::span<const double> uniforms);
    // Returns the value of a uniform output after `run`.
    double output(size_t index) const {
        assert(kernel_->outputs[index] < kernel_->first_varying);
        return values_[kernel_->outputs[index]];
    }
    // Returns the 32-bit representation of `hoisted[index]` after `run`.
    uint32_t hoisted_bits(size_t index) const;

private:
    const Kernel* kernel_;
    std::vector<double> values_;
};

// Evaluates a kernel whose outputs are all uniform, without keeping an evaluator.
void evaluate_on_host(const Kernel& kernel, std::span<const double> uniforms, std::span<double> outputs);
template <size_t Outputs>
std::array<double, Outputs> evaluate_on_host(const Kernel& kernel, std::span<const double> uniforms) {
    std::array<double, Outputs> outputs{};
    evaluate_on_host(kernel, uniforms, outputs);
    return outputs;
}

// Expands a fused op into primitive ops. Its operands become the inputs of Bank::attribute, in order.
Kernel expand_fused(Op op);

// Returns a listing of the kernel, one instruction per line.
std::string to_text(const Kernel& kernel, const std::function<std::string(Input)>& name_of_input);

} // namespace mote::ir
