#pragma once

#include "ir/kernel.hpp"
#include "ir/math.hpp"

#include <map>

namespace mote::ir {

// Records a loop with a fixed number of iterations, so that a kernel's size does not depend on that number.
// Any value that depends on the loop's index or on a carried value is computed in each iteration. To output
// such a value, a kernel lists it once for each iteration. Loops do not nest.
//
//     const Loop loop(8);
//     const Float sum = loop.carry(0);
//     Loop::set_next(sum, sum + loop.element(first_attribute));
//     const Float total = Loop::result(sum);
class Loop {
public:
    explicit Loop(uint32_t count);

    uint32_t count() const { return count_; }
    Float index() const { return index_; }

    // Returns a value that is `initial` in the first iteration. `set_next` gives its value in the next one.
    Float carry(Float initial) const;
    Vec3 carry(Vec3 initial) const { return {carry(initial.x), carry(initial.y), carry(initial.z)}; }
    static void set_next(Float carried, Float next) { graph().set_next(carried.ref, next.ref); }
    static void set_next(Vec3 carried, Vec3 next);
    // Returns a carried value after the last iteration.
    static Float result(Float carried) { return record(Op::loop_result, {carried.ref}); }

    // Reads the attribute that is `index()` after the attribute `first`.
    Float element(Float first) const { return record(Op::element, {first.ref, index_.ref}); }
    // Returns the largest of `initial` and the values that `value` takes.
    Float maximum(Float initial, Float value) const;

private:
    uint32_t count_;
    uint16_t id_;
    Float index_;
};

// Returns an equivalent kernel without loops.
Kernel unroll(const Kernel& kernel);

// Where an instruction runs, relative to the loops of its kernel.
enum class LoopPhase : uint8_t { before, inside, after };
std::vector<LoopPhase> loop_phases(const Kernel& kernel);
// Returns the iteration count of each loop of a kernel, by its id.
std::map<uint16_t, uint32_t> loop_counts(const Kernel& kernel);

} // namespace mote::ir
