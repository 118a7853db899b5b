#pragma once

#include <bit>
#include <cstdint>
#include <cstring>
#include <memory>
#include <vector>

namespace mote::cpu {

class ThreadPool;

// An array holds values of any 32-bit type as float; these move their bits without converting them.
inline uint32_t load_bits(const float* place) {
    uint32_t bits = 0;
    std::memcpy(&bits, place, sizeof bits);
    return bits;
}
inline void set_bits(float* place, uint32_t bits) { std::memcpy(place, &bits, sizeof bits); }

// One array for each attribute, with the particles in order of birth.
//
// The particles occupy a window that slides along the arrays. Most deaths are among the oldest, so closing
// the gaps toward the young end moves few particles, and none where all live equally long.
class ParticleStore {
public:
    ParticleStore(size_t attributes, size_t slots);

    size_t size() const { return size_; }
    size_t slots() const { return slots_; }
    float* column(size_t attribute) const { return columns_ + attribute * stride_ + head_; }

    // The places before the first particle that share its line of the cache. Particles that are gone were
    // there.
    size_t lead() const { return head_ % (64 / sizeof(float)); }

    void clear();
    void grow(size_t slots);
    // Adds particles whose attributes are yet to be written. They must fit the slots.
    void append(size_t count, ThreadPool& workers);

    // Marks particles from `first` on as dead, by `count` bits. Threads may mark different particles at once.
    void mark_dead(size_t first, const uint64_t* bits, size_t count);
    bool is_dead(size_t index) const { return ((dead_[index / 64] >> (index % 64)) & 1U) != 0; }
    size_t dead() const { return dead_count_; }
    void remove_dead(ThreadPool& workers);

private:
    void allocate(size_t slots);
    template <class Move>
    void for_each_column(ThreadPool& workers, size_t moved, const Move& move) const;
    template <class Visit>
    void for_each_dead(size_t first, size_t last, bool backward, Visit visit) const;

    size_t attributes_;
    size_t slots_ = 0, room_ = 0, stride_ = 0;
    std::unique_ptr<float[]> memory_;
    float* columns_ = nullptr;
    size_t head_ = 0, size_ = 0;
    std::vector<uint64_t> dead_;
    alignas(8) size_t dead_count_ = 0;
};

} // namespace mote::cpu
