#pragma once

#include "ir/traced.hpp"

#include <functional>
#include <string>

namespace mote::ir {

// Finished code: only what its outputs need. The part that is the same for all particles comes first and is
// run once, on the host; a back end runs the rest for each particle.
struct Kernel {
    Instructions code;
    std::vector<double> constants; // The values of the first instructions.
    size_t first_varying = 0;
    std::vector<Ref> outputs;
    std::vector<Ref> hoisted; // The values from the first part that the rest, or an output, reads.

    std::vector<float> table; // Empty unless the code has a lookup.

    std::span<const Instruction> uniform_code() const { return std::span(code).first(first_varying); }
    bool reads(Input input) const;
    // Runs the uniform part. `values` has a place for each of its instructions.
    void run_on_host(std::span<const double> uniforms, std::span<double> values) const;
};

// `rebind` may give an input another bank or index.
Kernel make_kernel(const Graph& graph, std::span<const Ref> outputs,
                   const std::function<Input(Input)>& rebind = {});

// Of values that are all uniform.
Kernel make_host_kernel(std::initializer_list<Float> outputs);

// Runs the uniform part of a kernel, which must outlive it.
class HostEvaluator {
public:
    explicit HostEvaluator(const Kernel& kernel) : kernel_(&kernel), values_(kernel.first_varying) {}

    void run(std::span<const double> uniforms);
    double output(size_t index) const { return values_[kernel_->outputs[index]]; } // If it is uniform.
    uint32_t hoisted_bits(size_t index) const;

private:
    const Kernel* kernel_;
    std::vector<double> values_;
};

// The outputs of a kernel that is uniform throughout, for one that is run now and then.
void evaluate_on_host(const Kernel& kernel, std::span<const double> uniforms, std::span<double> outputs);
template <size_t Outputs>
std::array<double, Outputs> evaluate_on_host(const Kernel& kernel, std::span<const double> uniforms) {
    std::array<double, Outputs> outputs{};
    evaluate_on_host(kernel, uniforms, outputs);
    return outputs;
}

// A fused op spelt out in primitives. Its operands are the inputs of Bank::attribute, in order.
Kernel expand_fused(Op op);

std::string to_text(const Kernel& kernel, const std::function<std::string(Input)>& name_of_input);

} // namespace mote::ir
