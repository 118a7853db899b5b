#include "cpu/records.hpp"

#include "cpu/highway_targets.hpp"

#include <algorithm>
#include <cassert>
#include <cstring>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "cpu/records.cpp"
#include <hwy/foreach_target.h> // Includes this file again for each instruction set.

#include <hwy/cache_control.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace mote::cpu::HWY_NAMESPACE {
namespace {

namespace hn = hwy::HWY_NAMESPACE;

// Transposes a matrix of 4 x 4 words, given the addresses of its rows.
HWY_INLINE void transpose(const std::array<const float*, 4> from, const std::array<float*, 4> to) {
#if HWY_TARGET == HWY_SCALAR
    for (size_t row = 0; row < 4; ++row)
        for (size_t column = 0; column < 4; ++column)
            std::memcpy(to[row] + column, from[column] + row, 4);
#else
    const hn::Full128<float> words;
    const hn::Full128<uint64_t> pairs;
    const auto a = hn::LoadU(words, from[0]), b = hn::LoadU(words, from[1]), c = hn::LoadU(words, from[2]),
               d = hn::LoadU(words, from[3]);
    const auto ab_low = hn::BitCast(pairs, hn::InterleaveLower(words, a, b)),
               ab_high = hn::BitCast(pairs, hn::InterleaveUpper(words, a, b)),
               cd_low = hn::BitCast(pairs, hn::InterleaveLower(words, c, d)),
               cd_high = hn::BitCast(pairs, hn::InterleaveUpper(words, c, d));
    hn::StoreU(hn::BitCast(words, hn::InterleaveLower(pairs, ab_low, cd_low)), words, to[0]);
    hn::StoreU(hn::BitCast(words, hn::InterleaveUpper(pairs, ab_low, cd_low)), words, to[1]);
    hn::StoreU(hn::BitCast(words, hn::InterleaveLower(pairs, ab_high, cd_high)), words, to[2]);
    hn::StoreU(hn::BitCast(words, hn::InterleaveUpper(pairs, ab_high, cd_high)), words, to[3]);
#endif
}

} // namespace

void write_records(const std::array<const float*, 4>& streams, size_t count, float* records, size_t stride) {
    const auto [a, b, c, d] = streams;
    for (size_t i = 0; i < count; i += 4, records += 4 * stride)
        transpose({a + i, b + i, c + i, d + i},
                  {records, records + stride, records + 2 * stride, records + 3 * stride});
}

void stream_bytes(std::byte* to, const std::byte* from, size_t size) {
    size_t done = 0;
#if HWY_TARGET != HWY_SCALAR
    constexpr size_t step = 16;
    done = std::min(size, (step - reinterpret_cast<uintptr_t>(to) % step) % step);
    std::memcpy(to, from, done);
    const hn::Full128<uint8_t> bytes;
    for (; done + step <= size; done += step)
        hn::Stream(hn::LoadU(bytes, reinterpret_cast<const uint8_t*>(from + done)), bytes,
                   reinterpret_cast<uint8_t*>(to + done));
#endif
    std::memcpy(to + done, from + done, size - done);
}

void read_records(const float* records, size_t stride, const uint32_t* indices, size_t count,
                  const std::array<float*, 4>& streams) {
    assert(count % 4 == 0);
    const auto [a, b, c, d] = streams;
    for (size_t i = 0; i < count; i += 4)
        transpose({records + indices[i] * stride, records + indices[i + 1] * stride,
                   records + indices[i + 2] * stride, records + indices[i + 3] * stride},
                  {a + i, b + i, c + i, d + i});
}

} // namespace mote::cpu::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace mote::cpu {
namespace {

HWY_EXPORT(write_records);
HWY_EXPORT(read_records);
HWY_EXPORT(stream_bytes);

} // namespace

void write_records(const std::array<const float*, 4>& streams, size_t count, float* records, size_t stride) {
    HWY_DYNAMIC_DISPATCH(write_records)(streams, count, records, stride);
}

void stream_bytes(std::byte* to, const std::byte* from, size_t size) {
    HWY_DYNAMIC_DISPATCH(stream_bytes)(to, from, size);
}

void finish_streaming() { hwy::FlushStream(); }

void read_records(const float* records, size_t stride, const uint32_t* indices, size_t count,
                  const std::array<float*, 4>& streams) {
    HWY_DYNAMIC_DISPATCH(read_records)(records, stride, indices, count, streams);
}

} // namespace mote::cpu
#endif
