// SIMD vectors with the same operators as traced values, so that fused_math.inl compiles for them. This file
// is included once for each instruction set, inside Highway's namespace for it.

namespace hn = hwy::HWY_NAMESPACE;

using Reals = hn::CappedTag<float, cache_line_floats>;
using Words = hn::RebindToUnsigned<Reals>;
using Signed = hn::RebindToSigned<Reals>;
inline constexpr size_t lanes = hn::MaxLanes(Reals());

struct Float {
    hn::Vec<Reals> v;
    HWY_INLINE Float(hn::Vec<Reals> vector) : v(vector) {}
    HWY_INLINE Float(float value) : v(hn::Set(Reals(), value)) {}
};

struct Word {
    hn::Vec<Words> v;
    HWY_INLINE Word(hn::Vec<Words> vector) : v(vector) {}
    HWY_INLINE Word(uint32_t value) : v(hn::Set(Words(), value)) {}
};

struct Flag {
    hn::Mask<Reals> m;
};

HWY_INLINE Float operator+(Float a, Float b) { return hn::Add(a.v, b.v); }
HWY_INLINE Float operator-(Float a, Float b) { return hn::Sub(a.v, b.v); }
HWY_INLINE Float operator*(Float a, Float b) { return hn::Mul(a.v, b.v); }
HWY_INLINE Float operator/(Float a, Float b) {
    // 32-bit NEON has no vector division, and Highway's substitute multiplies by an approximate reciprocal.
    if constexpr (HWY_ARCH_ARM_V7) {
        std::array<float, lanes> quotients{}, divisors{};
        hn::StoreU(a.v, Reals(), quotients.data());
        hn::StoreU(b.v, Reals(), divisors.data());
        for (size_t i = 0; i < lanes; ++i)
            quotients[i] /= divisors[i];
        return hn::LoadU(Reals(), quotients.data());
    }
    return hn::Div(a.v, b.v);
}
HWY_INLINE Float operator-(Float a) { return hn::Neg(a.v); }
HWY_INLINE Float mul_add(Float a, Float b, Float c) { return hn::MulAdd(a.v, b.v, c.v); }
HWY_INLINE Float neg_mul_add(Float a, Float b, Float c) { return hn::NegMulAdd(a.v, b.v, c.v); }
HWY_INLINE Float abs(Float a) { return hn::Abs(a.v); }
HWY_INLINE Float min(Float a, Float b) { return hn::Min(a.v, b.v); }
HWY_INLINE Float max(Float a, Float b) { return hn::Max(a.v, b.v); }
HWY_INLINE Float floor(Float a) { return hn::Floor(a.v); }
HWY_INLINE Float sqrt(Float a) { return hn::Sqrt(a.v); }

HWY_INLINE Flag operator<(Float a, Float b) { return {hn::Lt(a.v, b.v)}; }
HWY_INLINE Flag operator<=(Float a, Float b) { return {hn::Le(a.v, b.v)}; }
HWY_INLINE Flag equal(Float a, Float b) { return {hn::Eq(a.v, b.v)}; }
HWY_INLINE Flag operator&&(Flag a, Flag b) { return {hn::And(a.m, b.m)}; }
HWY_INLINE Flag operator||(Flag a, Flag b) { return {hn::Or(a.m, b.m)}; }
HWY_INLINE Flag operator!(Flag a) { return {hn::Not(a.m)}; }
HWY_INLINE Float select(Flag flag, Float a, Float b) { return hn::IfThenElse(flag.m, a.v, b.v); }
HWY_INLINE Word select(Flag flag, Word a, Word b) {
    return hn::IfThenElse(hn::RebindMask(Words(), flag.m), a.v, b.v);
}

HWY_INLINE Word operator+(Word a, Word b) { return hn::Add(a.v, b.v); }
HWY_INLINE Word operator-(Word a, Word b) { return hn::Sub(a.v, b.v); }
HWY_INLINE Word operator*(Word a, Word b) { return hn::Mul(a.v, b.v); }
HWY_INLINE Word operator&(Word a, Word b) { return hn::And(a.v, b.v); }
HWY_INLINE Word operator^(Word a, Word b) { return hn::Xor(a.v, b.v); }
HWY_INLINE Word operator<<(Word a, int bits) { return hn::ShiftLeftSame(a.v, bits); }
HWY_INLINE Word operator>>(Word a, int bits) { return hn::ShiftRightSame(a.v, bits); }
HWY_INLINE Float to_real(Word a) { return hn::ConvertTo(Reals(), hn::BitCast(Signed(), a.v)); }
// NaN and values out of range give INT_MIN, as on the host and in machine code.
HWY_INLINE Word to_word(Float a) {
    const Flag is_in_range = abs(a) < 0x1p31F;
    return select(is_in_range,
                  Word(hn::BitCast(Words(), hn::ConvertTo(Signed(), hn::IfThenElseZero(is_in_range.m, a.v)))),
                  Word(0x80000000U));
}
HWY_INLINE Word real_bits(Float a) { return hn::BitCast(Words(), a.v); }
HWY_INLINE Float from_bits(Word a) { return hn::BitCast(Reals(), a.v); }

HWY_INLINE Float lookup(const float* table, Word index) {
    return hn::GatherIndex(Reals(), table, hn::BitCast(Signed(), index.v));
}
