#include "bench/baselines.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "bench/baselines.cpp"
#include <hwy/foreach_target.h> // Includes this file again for each instruction set.

#include <hwy/cache_control.h>
#include <hwy/highway.h>

#include <cassert>

HWY_BEFORE_NAMESPACE();
namespace mote::bench::HWY_NAMESPACE {

namespace hn = hwy::HWY_NAMESPACE;

void increment_all(float* values, size_t count) {
    const hn::CappedTag<float, 16> d;
    for (size_t i = 0; i < count; i += hn::Lanes(d))
        hn::StoreU(hn::Add(hn::LoadU(d, values + i), hn::Set(d, 1)), d, values + i);
}

void stream_zeros(float* values, size_t count) {
    const hn::CappedTag<float, 16> d;
    for (size_t i = 0; i < count; i += hn::Lanes(d))
        hn::Stream(hn::Zero(d), d, values + i);
    hwy::FlushStream();
}

void all_pairs(const float* bodies, size_t count, float softening, float* accelerations) {
    const hn::CappedTag<float, 16> d;
    const float *x = bodies, *y = x + count, *z = y + count, *mass = z + count;
    for (size_t i = 0; i < count; i += hn::Lanes(d)) {
        const auto own_x = hn::LoadU(d, x + i), own_y = hn::LoadU(d, y + i), own_z = hn::LoadU(d, z + i);
        auto sum_x = hn::Zero(d), sum_y = hn::Zero(d), sum_z = hn::Zero(d);
        for (size_t j = 0; j < count; ++j) {
            const auto dx = hn::Sub(hn::Set(d, x[j]), own_x), dy = hn::Sub(hn::Set(d, y[j]), own_y),
                       dz = hn::Sub(hn::Set(d, z[j]), own_z);
            const auto squared =
                hn::MulAdd(dx, dx, hn::MulAdd(dy, dy, hn::MulAdd(dz, dz, hn::Set(d, softening * softening))));
            // The hardware estimate plus one Newton-Raphson step is much faster than a square root and a
            // division.
            const auto estimate = hn::ApproximateReciprocalSqrt(squared);
            const auto inverse =
                hn::Mul(estimate, hn::NegMulAdd(hn::Mul(squared, estimate),
                                                hn::Mul(estimate, hn::Set(d, 0.5F)), hn::Set(d, 1.5F)));
            const auto weight = hn::Mul(hn::Mul(inverse, inverse), hn::Mul(inverse, hn::Set(d, mass[j])));
            sum_x = hn::MulAdd(dx, weight, sum_x);
            sum_y = hn::MulAdd(dy, weight, sum_y);
            sum_z = hn::MulAdd(dz, weight, sum_z);
        }
        hn::StoreU(sum_x, d, accelerations + i);
        hn::StoreU(sum_y, d, accelerations + count + i);
        hn::StoreU(sum_z, d, accelerations + 2 * count + i);
    }
}

} // namespace mote::bench::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace mote::bench {

HWY_EXPORT(increment_all);
HWY_EXPORT(stream_zeros);
HWY_EXPORT(all_pairs);

void increment_all(float* values, size_t count) {
    assert(count % 16 == 0);
    HWY_DYNAMIC_DISPATCH(increment_all)(values, count);
}

void stream_zeros(float* values, size_t count) { HWY_DYNAMIC_DISPATCH(stream_zeros)(values, count); }

void all_pairs(const float* bodies, size_t count, float softening, float* accelerations) {
    assert(count % 16 == 0);
    HWY_DYNAMIC_DISPATCH(all_pairs)(bodies, count, softening, accelerations);
}

} // namespace mote::bench
#endif
