#pragma once

#include "exec/memory.hpp"

#include <bit>
#include <cstdint>
#include <cstring>
#include <memory>
#include <vector>

namespace mote::cpu {

class ThreadPool;

// Arrays store every 32-bit type as float. These two access an element's bits without conversion.
inline uint32_t load_bits(const float* element) {
    uint32_t bits = 0;
    std::memcpy(&bits, element, sizeof bits);
    return bits;
}
inline void store_bits(float* element, uint32_t bits) { std::memcpy(element, &bits, sizeof bits); }

// Structure-of-arrays particle storage: one column per attribute, with the particles in spawn order.
//
// The particles occupy a window that slides along the columns. Old particles die most often, so compacting
// toward the newest end moves few particles, and none if all have the same lifetime.
class ParticleStore {
public:
    ParticleStore(size_t attributes, size_t slots, const mote_allocator& allocator = {});

    const mote_allocator& allocator() const { return memory_.get_deleter().allocator; }
    size_t size() const { return size_; }
    size_t slots() const { return slots_; }
    float* column(size_t attribute) const { return columns_ + attribute * stride_ + head_; }

    size_t stride() const { return stride_; } // Elements from one column to the next.

    // Returns the number of unused elements between the start of a cache line and the first particle.
    size_t alignment_offset() const { return head_ % (64 / sizeof(float)); }

    void clear();
    // Reallocates for more slots, keeping the particles.
    void grow(size_t slots);
    // Appends particles with uninitialised attributes. The new size must not exceed `slots()`.
    void append(size_t count, ThreadPool& thread_pool);

    // Marks particle `first + i` as dead for each set bit i below `count`. Threads may mark different
    // particles concurrently.
    void mark_dead(size_t first, const uint64_t* bits, size_t count);
    bool is_dead(size_t index) const { return ((dead_[index / 64] >> (index % 64)) & 1U) != 0; }
    size_t dead() const { return dead_count_; }
    // Removes the marked particles, keeping the order of the rest.
    void remove_dead(ThreadPool& thread_pool);

private:
    template <class Move>
    void for_each_column(ThreadPool& thread_pool, size_t moved, const Move& move) const;
    template <class Visit>
    void for_each_dead(size_t first, size_t last, bool backward, Visit visit) const;

    size_t attributes_;
    size_t slots_ = 0, column_length_ = 0, stride_ = 0;
    Array<float> memory_;
    float* columns_ = nullptr;
    size_t head_ = 0, size_ = 0; // The start and length of the window.
    std::vector<uint64_t> dead_; // One bit per particle.
    alignas(8) size_t dead_count_ = 0;
};

} // namespace mote::cpu
