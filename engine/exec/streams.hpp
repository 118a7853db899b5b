#pragma once

#include "exec/memory.hpp"
#include "exec/simd.hpp"

#include <algorithm>
#include <memory>

namespace mote::cpu {

// An uninitialised buffer that never shrinks. Growing it discards its contents.
template <class T>
class Scratch {
public:
    T* reserve(size_t size, const mote_allocator& allocator = {}) {
        if (size > size_) {
            const size_t grown = std::max(size, size_ + size_ / 2);
            values_ = allocate_array<T>(grown, allocator);
            size_ = grown;
        }
        return values_.get();
    }

private:
    Array<T> values_;
    size_t size_ = 0;
};

// A set of equally long float arrays, each aligned to a cache line and padded for the SIMD loops.
class Streams {
public:
    // Discards the previous contents.
    void reserve(size_t streams, size_t length, const mote_allocator& allocator = {}) {
        // A stride of an odd number of cache lines spreads the streams over the cache sets.
        stride_ = ((length + padding + cache_line_floats - 1) / cache_line_floats | 1U) * cache_line_floats;

        const auto address = reinterpret_cast<uintptr_t>(
            values_ = memory_.reserve(streams * stride_ + cache_line_floats, allocator));
        values_ += (cache_line_floats - address / sizeof(float) % cache_line_floats) % cache_line_floats;
    }
    size_t stride() const { return stride_; }
    float* operator[](size_t stream) const { return values_ + stream * stride_; }

private:
    Scratch<float> memory_;
    float* values_ = nullptr;
    size_t stride_ = 0;
};

} // namespace mote::cpu
