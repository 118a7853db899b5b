#include "cpu/simd.hpp"

#include "cpu/loops.hpp"

#include <algorithm>
#include <bit>
#include <cstring>
#include <limits>

// The wrappers of lanes.inl need vectors of a known size.
#define HWY_DISABLED_TARGETS                                                                                 \
    (HWY_SVE | HWY_SVE2 | HWY_SVE_256 | HWY_SVE2_128 | HWY_RVV | HWY_SSSE3 | HWY_AVX3_DL)
#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "cpu/simd.cpp"
#include <hwy/foreach_target.h> // Includes this file again for each instruction set.

#include <hwy/contrib/sort/vqsort.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace mote::cpu::HWY_NAMESPACE {
namespace {

#include "cpu/lanes.inl"

#include "ir/fused_math.inl"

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

struct Loop {
    const Statement& statement;
    float* const* arrays;
    size_t count;

    HWY_INLINE bool is_uniform(size_t operand) const {
        return ((statement.uniform_operands >> operand) & 1U) != 0;
    }
    HWY_INLINE const float* operand(size_t index) const { return arrays[statement.operands[index]]; }
    HWY_INLINE Bits splat(size_t index) const { return Float(*operand(index)); }
    HWY_INLINE Either either(size_t index) const {
        return {{operand(index)}, splat(index), is_uniform(index)};
    }

    template <class Function, class... Operands>
    HWY_INLINE void run(Function function, Operands... operands) const {
        float* const result = arrays[statement.results[0]];
        const size_t end = count;
        size_t i = 0;
        for (; i + 3 * lanes < end; i += 4 * lanes) {
            const Bits a = function(operands[i]...), b = function(operands[i + lanes]...);
            const Bits c = function(operands[i + 2 * lanes]...), d = function(operands[i + 3 * lanes]...);
            hn::StoreU(a.v, Reals(), result + i);
            hn::StoreU(b.v, Reals(), result + i + lanes);
            hn::StoreU(c.v, Reals(), result + i + 2 * lanes);
            hn::StoreU(d.v, Reals(), result + i + 3 * lanes);
        }
        for (; i < end; i += lanes)
            hn::StoreU(Bits(function(operands[i]...)).v, Reals(), result + i);
    }

    // Picks the loop that was compiled for this mix of uniform and varying operands.
    template <size_t Arity, class Function, class... Bound>
    HWY_INLINE void primitive(Function function, Bound... bound) const {
        constexpr size_t next = sizeof...(Bound);
        if constexpr (next == Arity)
            run(function, bound...);
        else if (is_uniform(next))
            primitive<Arity>(function, bound..., Uniform{splat(next)});
        else
            primitive<Arity>(function, bound..., Varying{operand(next)});
    }

    template <class Function, size_t... Index>
    HWY_INLINE void fused(Function function, std::index_sequence<Index...> /*operands*/) const {
        float* const result = arrays[statement.results[0]];
        const std::array<Either, sizeof...(Index)> operands{either(Index)...};
        for (size_t i = 0, end = count; i < end; i += lanes)
            hn::StoreU(Bits(function(operands[Index][i]...)).v, Reals(), result + i);
    }

    // The seed and phase are nearly always uniform, and then the compiler hoists what follows from them.
    template <class Constant>
    HWY_INLINE void curl(Constant seed, Constant phase) const {
        const Either x = either(0), y = either(1), z = either(2);
        const std::array results{arrays[statement.results[0]], arrays[statement.results[1]],
                                 arrays[statement.results[2]]};
        for (size_t i = 0, end = count; i < end; i += lanes) {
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
    case Op::pack_levels: return loop.fused([](Float a, Float b) HWY_ATTR { return fused_pack_levels(a, b); }, make_index_sequence<2>());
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

HWY_INLINE void execute_one(const Loop& loop) {
    using ir::Op;
    // clang-format off
    switch (loop.statement.op) {
    case Op::input: return loop.primitive<1>([](Float a) HWY_ATTR { return a; });
    case Op::add: return loop.primitive<2>([](Float a, Float b) HWY_ATTR { return a + b; });
    case Op::sub: return loop.primitive<2>([](Float a, Float b) HWY_ATTR { return a - b; });
    case Op::mul: return loop.primitive<2>([](Float a, Float b) HWY_ATTR { return a * b; });
    case Op::div: return loop.primitive<2>([](Float a, Float b) HWY_ATTR { return a / b; });
    case Op::mul_add: return loop.primitive<3>([](Float a, Float b, Float c) HWY_ATTR { return mul_add(a, b, c); });
    case Op::neg_mul_add: return loop.primitive<3>([](Float a, Float b, Float c) HWY_ATTR { return neg_mul_add(a, b, c); });
    case Op::neg: return loop.primitive<1>([](Float a) HWY_ATTR { return -a; });
    case Op::abs: return loop.primitive<1>([](Float a) HWY_ATTR { return abs(a); });
    case Op::min: return loop.primitive<2>([](Float a, Float b) HWY_ATTR { return min(a, b); });
    case Op::max: return loop.primitive<2>([](Float a, Float b) HWY_ATTR { return max(a, b); });
    case Op::floor: return loop.primitive<1>([](Float a) HWY_ATTR { return floor(a); });
    case Op::sqrt: return loop.primitive<1>([](Float a) HWY_ATTR { return sqrt(a); });
    case Op::inverse_sqrt: return loop.primitive<1>([](Float a) HWY_ATTR { return inverse_sqrt(a); });
    case Op::lookup: return loop.primitive<1>([table = loop.operand(1)](Word a) HWY_ATTR { return lookup(table, a); });
    case Op::less: return loop.primitive<2>([](Float a, Float b) HWY_ATTR { return a < b; });
    case Op::less_equal: return loop.primitive<2>([](Float a, Float b) HWY_ATTR { return a <= b; });
    case Op::equal: return loop.primitive<2>([](Float a, Float b) HWY_ATTR { return equal(a, b); });
    case Op::either: return loop.primitive<2>([](Word a, Word b) HWY_ATTR { return Word(hn::Or(a.v, b.v)); });
    case Op::invert: return loop.primitive<1>([](Word a) HWY_ATTR { return a ^ ~0U; });
    case Op::select: return loop.primitive<3>([](Flag flag, Float a, Float b) HWY_ATTR { return select(flag, a, b); });
    case Op::word_add: return loop.primitive<2>([](Word a, Word b) HWY_ATTR { return a + b; });
    case Op::word_sub: return loop.primitive<2>([](Word a, Word b) HWY_ATTR { return a - b; });
    case Op::word_mul: return loop.primitive<2>([](Word a, Word b) HWY_ATTR { return a * b; });
    case Op::both:
    case Op::word_and: return loop.primitive<2>([](Word a, Word b) HWY_ATTR { return a & b; });
    case Op::word_xor: return loop.primitive<2>([](Word a, Word b) HWY_ATTR { return a ^ b; });
    case Op::shift_left: return loop.primitive<2>([](Word a, Word b) HWY_ATTR { return Word(hn::Shl(a.v, b.v)); });
    case Op::shift_right: return loop.primitive<2>([](Word a, Word b) HWY_ATTR { return Word(hn::Shr(a.v, b.v)); });
    case Op::to_real: return loop.primitive<1>([](Word a) HWY_ATTR { return to_real(a); });
    case Op::to_word: return loop.primitive<1>([](Float a) HWY_ATTR { return to_word(a); });
    case Op::real_bits:
    case Op::from_bits: return loop.primitive<1>([](Float a) HWY_ATTR { return a; });
    default: return execute_fused(loop);
    }
    // clang-format on
}

} // namespace

void execute(std::span<const Statement> statements, float* const* arrays, size_t count,
             Lookahead* lookahead) {
    for (const Statement& statement : statements) {
        execute_one({statement, arrays, count});
        if (lookahead != nullptr && lookahead->next < lookahead->count) {
            const float* const array = lookahead->arrays[lookahead->next++];
            for (size_t i = 0; i < lookahead->length; i += widest_vector)
                __builtin_prefetch(array + i, 0, 2);
        }
    }
}

bool false_flags_to_bits(const float* flags, size_t count, uint64_t* bits) {
    uint64_t any = 0;
    for (size_t first = 0; first < count; first += 64) {
        const size_t here = std::min<size_t>(count - first, 64);
        uint64_t word = 0;
        for (size_t i = 0; i < here; i += lanes) {
            std::array<uint8_t, 8> bytes{};
            hn::StoreMaskBits(Reals(), hn::Not(hn::MaskFromVec(hn::LoadU(Reals(), flags + first + i))),
                              bytes.data());
            word |= (bytes[0] | uint64_t{bytes[1]} << 8U) << i;
        }
        any |= bits[first / 64] = here < 64 ? word & ((uint64_t{1} << here) - 1) : word;
    }
    return any != 0;
}

void count_up(uint32_t first, uint32_t stride, size_t count, float* words) {
    Word next = Word(hn::Iota(Words(), 0)) * stride + first;
    size_t i = 0;
    for (; i + lanes <= count; i += lanes, next = next + stride * uint32_t{lanes})
        hn::StoreU(from_bits(next).v, Reals(), words + i);
    for (; i < count; ++i) {
        const uint32_t word = first + stride * static_cast<uint32_t>(i);
        std::memcpy(words + i, &word, sizeof word);
    }
}

std::pair<float, float> lowest_and_highest(const float* values, size_t count) {
    Float lowest = std::numeric_limits<float>::infinity(), highest = -lowest;
    for (size_t i = 0; i < count; i += lanes) {
        const Float value = hn::LoadU(Reals(), values + i);
        const Flag counts{hn::FirstN(Reals(), std::min(count - i, lanes))};
        lowest = select(counts && value < lowest, value, lowest);
        highest = select(counts && highest < value, value, highest);
    }
    return {hn::GetLane(hn::MinOfLanes(Reals(), lowest.v)), hn::GetLane(hn::MaxOfLanes(Reals(), highest.v))};
}

void weighted_sum(const std::array<const float*, 3>& terms, const std::array<float, 3>& weights, size_t count,
                  float* sums) {
    const Varying x{terms[0]}, y{terms[1]}, z{terms[2]};
    const Float a = weights[0], b = weights[1], c = weights[2];
    for (size_t i = 0; i < count; i += lanes)
        hn::StoreU(mul_add(x[i], a, mul_add(y[i], b, Float(z[i]) * c)).v, Reals(), sums + i);
}

void quantise(const float* values, size_t count, float highest, float scale, uint32_t* levels) {
    for (size_t i = 0; i < count; i += lanes) {
        const Float level = (highest - Float(hn::LoadU(Reals(), values + i))) * scale;
        hn::StoreU(to_word(select(Float(0.F) < level, level, Float(0.F))).v, Words(), levels + i);
    }
}

} // namespace mote::cpu::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace mote::cpu {
namespace {

HWY_EXPORT(execute);
HWY_EXPORT(false_flags_to_bits);
HWY_EXPORT(lowest_and_highest);
HWY_EXPORT(count_up);
HWY_EXPORT(weighted_sum);
HWY_EXPORT(quantise);

} // namespace

void execute(std::span<const Statement> statements, float* const* arrays, size_t count,
             Lookahead* lookahead) {
    HWY_DYNAMIC_DISPATCH(execute)(statements, arrays, count, lookahead);
}

bool false_flags_to_bits(const float* flags, size_t count, uint64_t* bits) {
    return HWY_DYNAMIC_DISPATCH(false_flags_to_bits)(flags, count, bits);
}

std::pair<float, float> lowest_and_highest(const float* values, size_t count) {
    return HWY_DYNAMIC_DISPATCH(lowest_and_highest)(values, count);
}

void weighted_sum(const std::array<const float*, 3>& terms, const std::array<float, 3>& weights, size_t count,
                  float* sums) {
    HWY_DYNAMIC_DISPATCH(weighted_sum)(terms, weights, count, sums);
}

void quantise(const float* values, size_t count, float highest, float scale, uint32_t* levels) {
    HWY_DYNAMIC_DISPATCH(quantise)(values, count, highest, scale, levels);
}

void count_up(uint32_t first, uint32_t stride, size_t count, float* words) {
    HWY_DYNAMIC_DISPATCH(count_up)(first, stride, count, words);
}

const hwy::Sorter& sorter_of_thread() {
    thread_local const hwy::Sorter sorter;
    return sorter;
}

void sort(std::span<uint64_t> keys) { sorter_of_thread()(keys.data(), keys.size(), hwy::SortAscending()); }
void sort(std::span<uint32_t> keys) { sorter_of_thread()(keys.data(), keys.size(), hwy::SortAscending()); }

std::vector<std::string> simd_targets() {
    std::vector<std::string> names;
    for (const int64_t target : hwy::SupportedAndGeneratedTargets())
        names.emplace_back(hwy::TargetName(target));
    return names;
}

void use_simd_target(const std::string& name) {
    hwy::SetSupportedTargetsForTest(0);
    for (const int64_t target : hwy::SupportedAndGeneratedTargets())
        if (hwy::TargetName(target) == name)
            hwy::SetSupportedTargetsForTest(target);
}

} // namespace mote::cpu
#endif
