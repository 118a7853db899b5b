// Runs statements. This file is included once for each instruction set, inside Highway's namespace for it.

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

struct Varying {
    const float* data;
    HWY_INLINE Bits operator[](size_t i) const { return Float(hn::LoadU(Reals(), data + i)); }
};

struct Uniform {
    Bits value; // Stays in a register.
    HWY_INLINE Bits operator[](size_t /*i*/) const { return value; }
};

// Either, for the ops that are too long to compile once for each mix of operands.
struct Either {
    Varying array;
    Bits value;
    bool is_uniform;
    HWY_INLINE Bits operator[](size_t i) const { return is_uniform ? value : array[i]; }
};

// A fused op, over a stretch of its arrays.
struct Loop {
    const Statement& statement;
    float* const* arrays;
    size_t first, end;

    HWY_INLINE bool is_uniform(size_t operand) const {
        return ((statement.uniform_operands >> operand) & 1U) != 0;
    }
    HWY_INLINE const float* operand(size_t index) const { return arrays[statement.operands[index]]; }
    HWY_INLINE Bits splat(size_t index) const { return Float(*operand(index)); }
    HWY_INLINE Either either(size_t index) const {
        return {{operand(index)}, splat(index), is_uniform(index)};
    }

    template <class Function, size_t... Index>
    HWY_INLINE void fused(Function function, std::index_sequence<Index...> /*operands*/) const {
        float* const result = arrays[statement.results[0]];
        const std::array<Either, sizeof...(Index)> operands{either(Index)...};
        for (size_t i = first, last = end; i < last; i += lanes)
            hn::StoreU(Bits(function(operands[Index][i]...)).v, Reals(), result + i);
    }

    // The seed and phase are nearly always uniform, and then the compiler hoists what follows from them.
    template <class Constant>
    HWY_INLINE void curl(Constant seed, Constant phase) const {
        const Either x = either(0), y = either(1), z = either(2);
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

HWY_NOINLINE HWY_FLATTEN void execute_fused(const Loop& loop) {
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
        loop.curl(loop.either(3), loop.either(4));
}

// A large tile takes half of the registers. It is compiled only where it gains, since it takes long to.
inline constexpr size_t small_tile = 4;
inline constexpr size_t large_tile = HWY_IS_DEBUG_BUILD               ? small_tile
                                     : lanes == 16                    ? 16
                                     : lanes == 8 || HWY_ARCH_ARM_A64 ? 8
                                                                      : small_tile;
static_assert(small_tile * lanes <= padding);

// The held value, for `Vectors` vectors of particles. Every index into it is a constant, so it stays in
// registers.
template <size_t Vectors>
struct Tile {
    std::array<hn::Vec<Reals>, Vectors> held;

    template <class Function, size_t... Index>
    HWY_INLINE void each(Function function, std::index_sequence<Index...> /*vectors*/) {
        (function(std::get<Index>(held), Index * lanes), ...);
    }
    template <class Function>
    HWY_INLINE void each(Function function) {
        each(function, std::make_index_sequence<Vectors>());
    }

    template <class Operand>
    HWY_INLINE void load(Operand operand) {
        each([&](hn::Vec<Reals>& value, size_t i) HWY_ATTR { value = operand[i].v; });
    }

    // The held value is the function's operand number `Held`.
    template <size_t Held, class Function, class... Others>
    HWY_INLINE void apply(Function function, Others... others) {
        each([&](hn::Vec<Reals>& value, [[maybe_unused]] size_t i)
                 HWY_ATTR { value = call<Held>(function, Float(value), others[i]...).v; });
    }

    template <size_t Held, class Function, class... Others>
    static HWY_INLINE Bits call(Function function, Bits own, Others... others) {
        if constexpr (Held == 0)
            return function(own, others...);
        else if constexpr (Held == sizeof...(Others))
            return function(others..., own);
        else
            return [&](Bits a, Bits c) HWY_ATTR { return function(a, own, c); }(others...);
    }
};

// One case for each mix of uniform and varying operands. The function's parameters say how it takes their
// bits.
#define MOTE_OF_ONE(op, ...)                                                                                 \
    case form_of(Op::op, 0, 0):                                                                              \
        tile.template apply<0>(__VA_ARGS__);                                                                 \
        break;
#define MOTE_OF_TWO(op, held, ...)                                                                           \
    case form_of(Op::op, held, 0):                                                                           \
        tile.template apply<held>(__VA_ARGS__, varying(1));                                                  \
        break;                                                                                               \
    case form_of(Op::op, held, 1):                                                                           \
        tile.template apply<held>(__VA_ARGS__, uniform(1));                                                  \
        break;
#define MOTE_OF_TWO_IN_ORDER(op, ...) MOTE_OF_TWO(op, 0, __VA_ARGS__) MOTE_OF_TWO(op, 1, __VA_ARGS__)
#define MOTE_OF_THREE(op, held, ...)                                                                         \
    case form_of(Op::op, held, 0):                                                                           \
        tile.template apply<held>(__VA_ARGS__, varying(1), varying(2));                                      \
        break;                                                                                               \
    case form_of(Op::op, held, 1):                                                                           \
        tile.template apply<held>(__VA_ARGS__, uniform(1), varying(2));                                      \
        break;                                                                                               \
    case form_of(Op::op, held, 2):                                                                           \
        tile.template apply<held>(__VA_ARGS__, varying(1), uniform(2));                                      \
        break;                                                                                               \
    case form_of(Op::op, held, 3):                                                                           \
        tile.template apply<held>(__VA_ARGS__, uniform(1), uniform(2));                                      \
        break;

// Runs all the statements on the tile of particles from `first` on.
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

        if (statement.start == Statement::Start::array)
            tile.load(varying(0));
        else if (statement.start == Statement::Start::uniform)
            tile.load(uniform(0));

        // clang-format off
        switch (statement.form) {
        case form_of(Op::input, 0, 0): case form_of(Op::real_bits, 0, 0): case form_of(Op::from_bits, 0, 0): break;
        MOTE_OF_ONE(neg, [](Float a) HWY_ATTR { return -a; })
        MOTE_OF_ONE(abs, [](Float a) HWY_ATTR { return abs(a); })
        MOTE_OF_ONE(floor, [](Float a) HWY_ATTR { return floor(a); })
        MOTE_OF_ONE(sqrt, [](Float a) HWY_ATTR { return sqrt(a); })
        MOTE_OF_ONE(inverse_sqrt, [](Float a) HWY_ATTR { return inverse_sqrt(a); })
        MOTE_OF_ONE(lookup, [table = arrays[statement.operands[1]]](Word a) HWY_ATTR { return lookup(table, a); })
        MOTE_OF_ONE(invert, [](Word a) HWY_ATTR { return a ^ ~0U; })
        MOTE_OF_ONE(to_real, [](Word a) HWY_ATTR { return to_real(a); })
        MOTE_OF_ONE(to_word, [](Float a) HWY_ATTR { return to_word(a); })
        MOTE_OF_TWO(add, 0, [](Float a, Float b) HWY_ATTR { return a + b; })
        MOTE_OF_TWO(mul, 0, [](Float a, Float b) HWY_ATTR { return a * b; })
        MOTE_OF_TWO(equal, 0, [](Float a, Float b) HWY_ATTR { return equal(a, b); })
        MOTE_OF_TWO(both, 0, [](Word a, Word b) HWY_ATTR { return a & b; })
        MOTE_OF_TWO(either, 0, [](Word a, Word b) HWY_ATTR { return Word(hn::Or(a.v, b.v)); })
        MOTE_OF_TWO(word_add, 0, [](Word a, Word b) HWY_ATTR { return a + b; })
        MOTE_OF_TWO(word_mul, 0, [](Word a, Word b) HWY_ATTR { return a * b; })
        MOTE_OF_TWO(word_and, 0, [](Word a, Word b) HWY_ATTR { return a & b; })
        MOTE_OF_TWO(word_xor, 0, [](Word a, Word b) HWY_ATTR { return a ^ b; })
        MOTE_OF_TWO(min, 0, [](Float a, Float b) HWY_ATTR { return min(a, b); })
        MOTE_OF_TWO(max, 0, [](Float a, Float b) HWY_ATTR { return max(a, b); })
        MOTE_OF_TWO_IN_ORDER(sub, [](Float a, Float b) HWY_ATTR { return a - b; })
        MOTE_OF_TWO_IN_ORDER(div, [](Float a, Float b) HWY_ATTR { return a / b; })
        MOTE_OF_TWO_IN_ORDER(less, [](Float a, Float b) HWY_ATTR { return a < b; })
        MOTE_OF_TWO_IN_ORDER(less_equal, [](Float a, Float b) HWY_ATTR { return a <= b; })
        MOTE_OF_TWO_IN_ORDER(word_sub, [](Word a, Word b) HWY_ATTR { return a - b; })
        MOTE_OF_TWO_IN_ORDER(shift_left, [](Word a, Word b) HWY_ATTR { return Word(hn::Shl(a.v, b.v)); })
        MOTE_OF_TWO_IN_ORDER(shift_right, [](Word a, Word b) HWY_ATTR { return Word(hn::Shr(a.v, b.v)); })
        MOTE_OF_TWO_IN_ORDER(pack_channels, [](Float a, Float b) HWY_ATTR { return fused_pack_channels(a, b); })
        MOTE_OF_THREE(mul_add, 0, sum)
        MOTE_OF_THREE(mul_add, 2, sum)
        MOTE_OF_THREE(neg_mul_add, 0, difference)
        MOTE_OF_THREE(neg_mul_add, 2, difference)
        MOTE_OF_THREE(select, 0, choice)
        MOTE_OF_THREE(select, 1, choice)
        MOTE_OF_THREE(select, 2, choice)
        // clang-format on
        default:
            // Past the last particle too: a lookup may rely on what a fused op gives.
            execute_fused({statement, arrays, first, first + Vectors * lanes});
            tile.load(Uniform{Float(0.F)}); // So that nothing has to be kept across the call.
        }

        if (statement.stores) {
            float* const result = arrays[statement.results[0]] + first;
            tile.each([&](hn::Vec<Reals>& value, size_t i)
                          HWY_ATTR { hn::StoreU(value, Reals(), result + i); });
        }
    }
}

#undef MOTE_OF_ONE
#undef MOTE_OF_TWO
#undef MOTE_OF_TWO_IN_ORDER
#undef MOTE_OF_THREE
