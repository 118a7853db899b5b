#include "ir/ops.hpp"

#include <array>
#include <cstddef>

namespace mote::ir {

const OpInfo& info(Op op) {
#define MOTE_OP_INFO(name, type, operands, commutes) OpInfo{#name, Type::type, operands, commutes},
    static constexpr std::array table{MOTE_OPS(MOTE_OP_INFO)};
#undef MOTE_OP_INFO
    return table[static_cast<size_t>(op)];
}

bool is_fused(Op op) {
    switch (op) {
#define MOTE_OP_CASE(name, type, operands, commutes) case Op::name:
        MOTE_FUSED_OPS(MOTE_OP_CASE)
#undef MOTE_OP_CASE
        return true;
    default:
        return false;
    }
}

} // namespace mote::ir
