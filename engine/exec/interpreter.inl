// The bytecode interpreter. This file is included once for each instruction set, inside Highway's namespace
// for it.

// The hardware's estimate may have only 8 correct bits.
HWY_INLINE Float inverse_sqrt(Float a) {
    const Float refined = refine_inverse_sqrt(a, hn::ApproximateReciprocalSqrt(a.v));
    const bool has_12_bits = HWY_ARCH_X86 && HWY_TARGET != HWY_SCALAR && HWY_TARGET != HWY_EMU128;
    return has_12_bits ? refined : refine_inverse_sqrt(a, refined);
}

// An operand or result of any type.
struct Bits {
    hn::Vec<Reals> v;

    HWY_INLINE Bits(Float x) : v(x.v) {}
    HWY_INLINE Bits(Word x) : v(from_bits(x).v) {}
    HWY_INLINE Bits(Flag x) : v(hn::VecFromMask(Reals(), x.m)) {}
    HWY_INLINE operator Float() const { return v; }
    HWY_INLINE operator Word() const { return real_bits(v); }
    HWY_INLINE operator Flag() const { return {hn::MaskFromVec(v)}; }
};

// An operand with one value per element.
struct Varying {
    const float* data;
    HWY_INLINE Bits operator[](size_t i) const { return Float(hn::LoadU(Reals(), data + i)); }
};

// An operand with the same value for all elements.
struct Uniform {
    Bits value; // Stays in a CPU register.
    HWY_INLINE Bits operator[](size_t /*i*/) const { return value; }
};

// An operand that is varying or uniform at run time, for ops that are too long to specialise for each
// combination.
struct AnyOperand {
    Varying array;
    Bits value;
    bool is_uniform;
    HWY_INLINE Bits operator[](size_t i) const { return is_uniform ? value : array[i]; }
};

// Runs a fused op over a range of its arrays.
struct FusedLoop {
    const Statement& statement;
    float* const* arrays;
    size_t first, end;

    HWY_INLINE bool is_uniform(size_t operand) const {
        return ((statement.uniform_operands >> operand) & 1U) != 0;
    }
    HWY_INLINE const float* operand(size_t index) const { return arrays[statement.operands[index]]; }
    HWY_INLINE Bits splat(size_t index) const { return Float(*operand(index)); }
    HWY_INLINE AnyOperand any_operand(size_t index) const {
        return {{operand(index)}, splat(index), is_uniform(index)};
    }

    template <class Function, size_t... Index>
    HWY_INLINE void fused(Function function, std::index_sequence<Index...> /*operands*/) const {
        float* const result = arrays[statement.results[0]];
        const std::array<AnyOperand, sizeof...(Index)> operands{any_operand(Index)...};
        for (size_t i = first, last = end; i < last; i += lanes)
            hn::StoreU(Bits(function(operands[Index][i]...)).v, Reals(), result + i);
    }

    // The seed and phase are nearly always uniform. Specialising for that lets the C++ compiler hoist their
    // hashes out of the loop.
    template <class Constant>
    HWY_INLINE void curl(Constant seed, Constant phase) const {
        const AnyOperand x = any_operand(0), y = any_operand(1), z = any_operand(2);
        const std::array results{arrays[statement.results[0]], arrays[statement.results[1]],
                                 arrays[statement.results[2]]};
        for (size_t i = first, last = end; i < last; i += lanes) {
            const Triple curl = fused_curl(x[i], y[i], z[i], seed[i], phase[i]);
            hn::StoreU(curl.x.v, Reals(), results[0] + i);
            hn::StoreU(curl.y.v, Reals(), results[1] + i);
            hn::StoreU(curl.z.v, Reals(), results[2] + i);
        }
    }
};

HWY_NOINLINE HWY_FLATTEN void execute_fused(const FusedLoop& loop) {
    using ir::Op;
    using std::make_index_sequence;
    // clang-format off
    switch (loop.statement.op) {
    case Op::sin: return loop.fused([](Float x) HWY_ATTR { return fused_sin(x); }, make_index_sequence<1>());
    case Op::cos: return loop.fused([](Float x) HWY_ATTR { return fused_cos(x); }, make_index_sequence<1>());
    case Op::exp2: return loop.fused([](Float x) HWY_ATTR { return fused_exp2(x); }, make_index_sequence<1>());
    case Op::log2: return loop.fused([](Float x) HWY_ATTR { return fused_log2(x); }, make_index_sequence<1>());
    case Op::atan2: return loop.fused([](Float y, Float x) HWY_ATTR { return fused_atan2(y, x); }, make_index_sequence<2>());
    case Op::hash: return loop.fused([](Word a, Word b) HWY_ATTR { return fused_hash(a, b); }, make_index_sequence<2>());
    case Op::random: return loop.fused([](Word a, Word b) HWY_ATTR { return fused_random(a, b); }, make_index_sequence<2>());
    case Op::noise: return loop.fused([](Float x, Float y, Float z, Word seed) HWY_ATTR { return fused_noise(x, y, z, seed); },
                                      make_index_sequence<4>());
    default: break;
    }
    // clang-format on
    if (loop.is_uniform(3) && loop.is_uniform(4))
        loop.curl(Uniform{loop.splat(3)}, Uniform{loop.splat(4)});
    else
        loop.curl(loop.any_operand(3), loop.any_operand(4));
}

// Tile sizes, in vectors. A large tile's accumulator takes up to half of the vector registers: 256 particles
// with AVX-512, 64 with AVX2 and 32 with 64-bit NEON. Other targets and debug builds use only small tiles,
// because large ones are slow to compile and gain little there.
inline constexpr size_t small_tile = 4;
inline constexpr size_t large_tile = HWY_IS_DEBUG_BUILD               ? small_tile
                                     : lanes == 16                    ? 16
                                     : lanes == 8 || HWY_ARCH_ARM_A64 ? 8
                                                                      : small_tile;
static_assert(lanes <= padding);

// The accumulator for `Vectors` vectors of particles. Every index into it is a compile-time constant, so it
// stays in CPU registers.
template <size_t Vectors>
struct Tile {
    std::array<hn::Vec<Reals>, Vectors> accumulator;

    template <class Function, size_t... Index>
    HWY_INLINE void for_each_vector(Function function, std::index_sequence<Index...> /*vectors*/) {
        (function(std::get<Index>(accumulator), Index * lanes), ...);
    }
    template <class Function>
    HWY_INLINE void for_each_vector(Function function) {
        for_each_vector(function, std::make_index_sequence<Vectors>());
    }

    template <class Operand>
    HWY_INLINE void load(Operand operand) {
        for_each_vector([&](hn::Vec<Reals>& value, size_t i) HWY_ATTR { value = operand[i].v; });
    }

    // Applies a function to the accumulator, which becomes its operand number `Position`.
    template <size_t Position, class Function, class... Others>
    HWY_INLINE void apply(Function function, Others... others) {
        for_each_vector([&](hn::Vec<Reals>& value, [[maybe_unused]] size_t i)
                            HWY_ATTR { value = call<Position>(function, Float(value), others[i]...).v; });
    }

    template <size_t Position, class Function, class... Others>
    static HWY_INLINE Bits call(Function function, Bits accumulated, Others... others) {
        if constexpr (Position == 0)
            return function(accumulated, others...);
        else if constexpr (Position == sizeof...(Others))
            return function(others..., accumulated);
        else
            return [&](Bits a, Bits c) HWY_ATTR { return function(a, accumulated, c); }(others...);
    }
};

// These macros emit one case for each combination of uniform and varying operands. The function's parameter
// types decide how the operands' bits are interpreted.
#define MOTE_UNARY(op, ...)                                                                                  \
    case opcode_of(Op::op, 0, 0):                                                                            \
        tile.template apply<0>(__VA_ARGS__);                                                                 \
        break;
#define MOTE_BINARY(op, accumulator, ...)                                                                    \
    case opcode_of(Op::op, accumulator, 0):                                                                  \
        tile.template apply<accumulator>(__VA_ARGS__, varying(1));                                           \
        break;                                                                                               \
    case opcode_of(Op::op, accumulator, 1):                                                                  \
        tile.template apply<accumulator>(__VA_ARGS__, uniform(1));                                           \
        break;
#define MOTE_NONCOMMUTATIVE(op, ...) MOTE_BINARY(op, 0, __VA_ARGS__) MOTE_BINARY(op, 1, __VA_ARGS__)
#define MOTE_TERNARY(op, accumulator, ...)                                                                   \
    case opcode_of(Op::op, accumulator, 0):                                                                  \
        tile.template apply<accumulator>(__VA_ARGS__, varying(1), varying(2));                               \
        break;                                                                                               \
    case opcode_of(Op::op, accumulator, 1):                                                                  \
        tile.template apply<accumulator>(__VA_ARGS__, uniform(1), varying(2));                               \
        break;                                                                                               \
    case opcode_of(Op::op, accumulator, 2):                                                                  \
        tile.template apply<accumulator>(__VA_ARGS__, varying(1), uniform(2));                               \
        break;                                                                                               \
    case opcode_of(Op::op, accumulator, 3):                                                                  \
        tile.template apply<accumulator>(__VA_ARGS__, uniform(1), uniform(2));                               \
        break;

// Runs all statements on the tile that starts at element `first`.
template <size_t Vectors>
HWY_NOINLINE HWY_FLATTEN void execute_tile(std::span<const Statement> statements, float* const* arrays,
                                           size_t first) {
    using ir::Op;
    const auto sum = [](Float a, Float b, Float c) HWY_ATTR { return mul_add(a, b, c); };
    const auto difference = [](Float a, Float b, Float c) HWY_ATTR { return neg_mul_add(a, b, c); };
    const auto choice = [](Bits flag, Bits a, Bits b)
                            HWY_ATTR { return Float(hn::IfVecThenElse(flag.v, a.v, b.v)); };
    Tile<Vectors> tile;
    tile.load(Uniform{Float(0.F)});
    for (const Statement& statement : statements) {
        const auto varying = [&](size_t operand)
                                 HWY_ATTR { return Varying{arrays[statement.operands[operand]] + first}; };
        const auto uniform = [&](size_t operand)
                                 HWY_ATTR { return Uniform{Float(*arrays[statement.operands[operand]])}; };

        if (statement.source == Statement::Source::array)
            tile.load(varying(0));
        else if (statement.source == Statement::Source::uniform)
            tile.load(uniform(0));

        // clang-format off
        switch (statement.opcode) {
        case opcode_of(Op::input, 0, 0): case opcode_of(Op::real_bits, 0, 0): case opcode_of(Op::from_bits, 0, 0): break;
        MOTE_UNARY(neg, [](Float a) HWY_ATTR { return -a; })
        MOTE_UNARY(abs, [](Float a) HWY_ATTR { return abs(a); })
        MOTE_UNARY(floor, [](Float a) HWY_ATTR { return floor(a); })
        MOTE_UNARY(sqrt, [](Float a) HWY_ATTR { return sqrt(a); })
        MOTE_UNARY(inverse_sqrt, [](Float a) HWY_ATTR { return inverse_sqrt(a); })
        MOTE_UNARY(lookup, [table = arrays[statement.operands[1]]](Word a) HWY_ATTR { return lookup(table, a); })
        MOTE_UNARY(flag_not, [](Word a) HWY_ATTR { return a ^ ~0U; })
        MOTE_UNARY(to_real, [](Word a) HWY_ATTR { return to_real(a); })
        MOTE_UNARY(to_word, [](Float a) HWY_ATTR { return to_word(a); })
        MOTE_BINARY(add, 0, [](Float a, Float b) HWY_ATTR { return a + b; })
        MOTE_BINARY(mul, 0, [](Float a, Float b) HWY_ATTR { return a * b; })
        MOTE_BINARY(equal, 0, [](Float a, Float b) HWY_ATTR { return equal(a, b); })
        MOTE_BINARY(flag_and, 0, [](Word a, Word b) HWY_ATTR { return a & b; })
        MOTE_BINARY(flag_or, 0, [](Word a, Word b) HWY_ATTR { return Word(hn::Or(a.v, b.v)); })
        MOTE_BINARY(word_add, 0, [](Word a, Word b) HWY_ATTR { return a + b; })
        MOTE_BINARY(word_mul, 0, [](Word a, Word b) HWY_ATTR { return a * b; })
        MOTE_BINARY(word_and, 0, [](Word a, Word b) HWY_ATTR { return a & b; })
        MOTE_BINARY(word_xor, 0, [](Word a, Word b) HWY_ATTR { return a ^ b; })
        MOTE_NONCOMMUTATIVE(min, [](Float a, Float b) HWY_ATTR { return min(a, b); })
        MOTE_NONCOMMUTATIVE(max, [](Float a, Float b) HWY_ATTR { return max(a, b); })
        MOTE_NONCOMMUTATIVE(sub, [](Float a, Float b) HWY_ATTR { return a - b; })
        MOTE_NONCOMMUTATIVE(div, [](Float a, Float b) HWY_ATTR { return a / b; })
        MOTE_NONCOMMUTATIVE(less, [](Float a, Float b) HWY_ATTR { return a < b; })
        MOTE_NONCOMMUTATIVE(less_equal, [](Float a, Float b) HWY_ATTR { return a <= b; })
        MOTE_NONCOMMUTATIVE(word_sub, [](Word a, Word b) HWY_ATTR { return a - b; })
        MOTE_NONCOMMUTATIVE(shift_left, [](Word a, Word b) HWY_ATTR { return Word(hn::Shl(a.v, b.v)); })
        MOTE_NONCOMMUTATIVE(shift_right, [](Word a, Word b) HWY_ATTR { return Word(hn::Shr(a.v, b.v)); })
        MOTE_NONCOMMUTATIVE(pack_channels, [](Float a, Float b) HWY_ATTR { return fused_pack_channels(a, b); })
        MOTE_TERNARY(mul_add, 0, sum)
        MOTE_TERNARY(mul_add, 2, sum)
        MOTE_TERNARY(neg_mul_add, 0, difference)
        MOTE_TERNARY(neg_mul_add, 2, difference)
        MOTE_TERNARY(select, 0, choice)
        MOTE_TERNARY(select, 1, choice)
        MOTE_TERNARY(select, 2, choice)
        // clang-format on
        default:
            // This covers the padding lanes too, because a lookup may use a fused op's result as its index.
            execute_fused({statement, arrays, first, first + Vectors * lanes});
            tile.load(Uniform{Float(0.F)}); // Saves spilling the accumulator across the call.
        }

        if (statement.stores) {
            float* const result = arrays[statement.results[0]] + first;
            tile.for_each_vector([&](hn::Vec<Reals>& value, size_t i)
                                     HWY_ATTR { hn::StoreU(value, Reals(), result + i); });
        }
    }
}

#undef MOTE_UNARY
#undef MOTE_BINARY
#undef MOTE_NONCOMMUTATIVE
#undef MOTE_TERNARY
