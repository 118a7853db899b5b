#include "ir/ops.hpp"

namespace mote::ir {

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
