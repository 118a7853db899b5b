#pragma once

#include "ir/graph.hpp"

namespace mote::ir {

// A kernel's uniform instructions in a form that runs quickly, because they run for every small emitter in
// every frame. A switch on each op would mostly be mispredicted, so sums, differences, products and negations
// all become a·b + c, which is exact with the constants 1, -1 and -0.
class HostCode {
public:
    HostCode() = default;
    // Only the values in `needed` are sure to be computed.
    HostCode(std::span<const Instruction> code, std::span<const Ref> needed);

    // Returns the size of the array that `run` needs.
    size_t values() const { return first_extra_ + 3; }
    // `code` is what the constructor got. The values of its constants must already be filled in.
    void run(std::span<const Instruction> code, const LookupTable& table, std::span<const double> uniforms,
             std::span<double> values) const;

private:
    struct Step {
        Ref result, a, b, c;
    };
    static constexpr Ref other_op = ~Ref{0}; // In place of `a`.

    Ref first_extra_ = 0;
    std::vector<std::pair<Ref, uint32_t>> inputs_; // Each with the index of its uniform.
    std::vector<Step> steps_;
};

} // namespace mote::ir
