#pragma once

#include <array>
#include <cstddef>
#include <cstdint>

namespace mote::ir {

// A float, a wrapping 32-bit integer and a boolean. Each is 32 bits wide in a back end.
enum class Type : uint8_t { real, word, flag };

// X(name, result type, operand count, whether the first two operands commute). The types of `constant`,
// `input` and `select` are set per instruction instead.
#define MOTE_PRIMITIVE_OPS(X)                                                                                \
    X(add, real, 2, true)                                                                                    \
    X(sub, real, 2, false)                                                                                   \
    X(mul, real, 2, true)                                                                                    \
    X(div, real, 2, false)        /* within 2.5 ULP on a GPU */                                              \
    X(exact_div, real, 2, false)  /* correctly rounded on every back end */                                  \
    X(mul_add, real, 3, true)     /* a·b + c */                                                             \
    X(neg_mul_add, real, 3, true) /* c - a·b */                                                             \
    X(neg, real, 1, false)                                                                                   \
    X(abs, real, 1, false)                                                                                   \
    X(min, real, 2, true)                                                                                    \
    X(max, real, 2, true)                                                                                    \
    X(floor, real, 1, false)                                                                                 \
    X(sqrt, real, 1, false)                                                                                  \
    X(inverse_sqrt, real, 1, false) /* of a positive number */                                               \
    X(lookup, real, 1, false)       /* table[word] */                                                        \
    X(less, flag, 2, false)                                                                                  \
    X(less_equal, flag, 2, false)                                                                            \
    X(equal, flag, 2, true)                                                                                  \
    X(flag_and, flag, 2, true)                                                                               \
    X(flag_or, flag, 2, true)                                                                                \
    X(flag_not, flag, 1, false)                                                                              \
    X(select, real, 3, false)                                                                                \
    X(word_add, word, 2, true)                                                                               \
    X(word_sub, word, 2, false)                                                                              \
    X(word_mul, word, 2, true)                                                                               \
    X(word_and, word, 2, true)                                                                               \
    X(word_xor, word, 2, true)                                                                               \
    X(shift_left, word, 2, false)                                                                            \
    X(shift_right, word, 2, false)                                                                           \
    X(to_real, real, 1, false) /* signed integer to float */                                                 \
    X(to_word, word, 1, false) /* float to signed integer, truncating */                                     \
    X(real_bits, word, 1, false)                                                                             \
    X(from_bits, real, 1, false)

// Fused ops are library functions that count as one instruction. They are implemented once for all back ends,
// in fused_math.inl.
#define MOTE_FUSED_OPS(X)                                                                                    \
    X(sin, real, 1, false)                                                                                   \
    X(cos, real, 1, false)                                                                                   \
    X(exp2, real, 1, false)                                                                                  \
    X(log2, real, 1, false)                                                                                  \
    X(atan2, real, 2, false)                                                                                 \
    X(hash, word, 2, false)                                                                                  \
    X(random, real, 2, false)                                                                                \
    X(pack_channels, word, 2, false)                                                                         \
    X(noise, real, 4, false)                                                                                 \
    X(curl, real, 5, false) /* x; `second` and `third` give y and z */

#define MOTE_OPS(X)                                                                                          \
    X(constant, real, 0, false)                                                                              \
    X(input, real, 0, false)                                                                                 \
    X(second, real, 1, false) /* the second result of its operand */                                         \
    X(third, real, 1, false)                                                                                 \
    X(carry, real, 1, false) /* these three are described in loop.hpp */                                     \
    X(element, real, 2, false)                                                                               \
    X(loop_result, real, 1, false)                                                                           \
    X(sample, real, 3, false) /* filters texture number a at (b, c), in a draw's shader */                   \
    X(vector, real, 4, false) /* this and the next are described in sweep.hpp */                             \
    X(sweep, real, 3, false)                                                                                 \
    X(channel, real, 2, false) /* channel b of a `sample` or a `sweep` */                                    \
    MOTE_PRIMITIVE_OPS(X)                                                                                    \
    MOTE_FUSED_OPS(X)

enum class Op : uint8_t {
#define MOTE_OP_NAME(name, type, operands, commutes) name,
    MOTE_OPS(MOTE_OP_NAME)
#undef MOTE_OP_NAME
};

struct OpInfo {
    const char* name;
    Type type;
    uint8_t operands;
    bool commutes;
};

inline constexpr int max_operands = 5;

#define MOTE_OP_INFO(name, type, operands, commutes) OpInfo{#name, Type::type, operands, commutes},
inline constexpr std::array op_table{MOTE_OPS(MOTE_OP_INFO)};
#undef MOTE_OP_INFO

inline const OpInfo& info(Op op) { return op_table[static_cast<size_t>(op)]; }

inline bool is_fused(Op op) {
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
