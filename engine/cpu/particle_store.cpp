#include "cpu/particle_store.hpp"

#include "cpu/loops.hpp"
#include "cpu/thread_pool.hpp"

#include <algorithm>
#include <atomic>
#include <cassert>

namespace mote::cpu {

ParticleStore::ParticleStore(size_t attributes, size_t slots) : attributes_(attributes) { allocate(slots); }

void ParticleStore::allocate(size_t slots) {
    constexpr size_t line = line_floats, page = 1024; // In floats.
    slots_ = slots;
    room_ = slots + slots / 11; // The window slides through this much before it is moved back.
    stride_ = (room_ + padding + line - 1) / line * line;
    // Columns a whole number of pages apart would compete for the same sets of the cache.
    if (stride_ > page)
        stride_ = (stride_ + page - 1) / page * page + 7 * line;
    size_t bytes = (attributes_ * stride_ + line) * sizeof(float);
    memory_ = std::make_unique_for_overwrite<float[]>(bytes / sizeof(float)); // Untouched pages cost nothing.
    void* start = memory_.get();
    columns_ = static_cast<float*>(std::align(line * sizeof(float), sizeof(float), start, bytes));
    head_ = 0;
    dead_.resize(slots / 64 + 2);
}

void ParticleStore::clear() {
    std::fill_n(dead_.begin(), size_ / 64 + 1, 0);
    head_ = size_ = dead_count_ = 0;
}

void ParticleStore::grow(size_t slots) {
    const auto old_memory = std::move(memory_);
    const float* const old_first = column(0);
    const size_t old_stride = stride_;
    allocate(slots);
    for (size_t attribute = 0; attribute < attributes_; ++attribute)
        std::memcpy(column(attribute), old_first + attribute * old_stride, size_ * sizeof(float));
}

// `moved` is how many particles `move` shifts in each.
template <class Move>
void ParticleStore::for_each_column(ThreadPool& workers, size_t moved, const Move& move) const {
    constexpr size_t worth_a_thread = 32'768;
    workers.parallel_for(moved > 0 ? attributes_ : 0, moved > worth_a_thread ? 1 : attributes_,
                         [&](size_t begin, size_t end) {
                             for (size_t attribute = begin; attribute < end; ++attribute)
                                 move(column(attribute));
                         });
}

void ParticleStore::append(size_t count, ThreadPool& workers) {
    assert(size_ + count <= slots_);
    // Moving back early keeps a small population in a large capacity from wandering through all of it.
    if (head_ + size_ + count > room_ || head_ > size_) {
        for_each_column(workers, size_,
                        [&](float* values) { std::memmove(values - head_, values, size_ * sizeof(float)); });
        head_ = 0;
    }
    size_ += count;
}

void ParticleStore::mark_dead(size_t first, const uint64_t* bits, size_t count) {
    const size_t shift = first % 64;
    for (size_t i = 0; i * 64 < count; ++i) {
        if (bits[i] == 0)
            continue;
        std::atomic_ref(dead_count_)
            .fetch_add(static_cast<size_t>(std::popcount(bits[i])), std::memory_order_relaxed);
        std::atomic_ref(dead_[first / 64 + i]).fetch_or(bits[i] << shift, std::memory_order_relaxed);
        if (shift > 0)
            std::atomic_ref(dead_[first / 64 + i + 1])
                .fetch_or(bits[i] >> (64 - shift), std::memory_order_relaxed);
    }
}

// Visits the dead from `first` to `last`, which are the lowest and the highest of them.
template <class Visit>
void ParticleStore::for_each_dead(size_t first, size_t last, bool backward, Visit visit) const {
    for (size_t i = first / 64; i <= last / 64; ++i) {
        const size_t word = backward ? first / 64 + last / 64 - i : i;
        for (uint64_t bits = dead_[word]; bits != 0;) {
            const auto bit =
                static_cast<size_t>(backward ? 63 - std::countl_zero(bits) : std::countr_zero(bits));
            visit(word * 64 + bit);
            bits ^= uint64_t{1} << bit;
        }
    }
}

void ParticleStore::remove_dead(ThreadPool& workers) {
    if (dead_count_ == 0)
        return;
    size_t first_word = 0, last_word = (size_ - 1) / 64;
    while (dead_[first_word] == 0)
        ++first_word;
    while (dead_[last_word] == 0)
        --last_word;
    const size_t first = first_word * 64 + static_cast<size_t>(std::countr_zero(dead_[first_word]));
    const size_t last = last_word * 64 + static_cast<size_t>(63 - std::countl_zero(dead_[last_word]));
    const bool toward_young = last + 1 <= size_ - first;
    const size_t moved = (toward_young ? last + 1 : size_ - first) - dead_count_;

    const auto close_gaps = [&](float* values) {
        size_t gap = 0, previous = toward_young ? last + 1 : first - 1;
        const auto move_run = [&](size_t dead) {
            const size_t begin = (toward_young ? dead : previous) + 1, end = toward_young ? previous : dead;
            if (begin < end)
                std::memmove(toward_young ? values + begin + gap : values + begin - gap, values + begin,
                             (end - begin) * sizeof(float));
            previous = dead;
            ++gap;
        };
        for_each_dead(first, last, toward_young, move_run);
        move_run(toward_young ? ~size_t{0} : size_);
    };
    for_each_column(workers, moved, close_gaps);

    std::fill(&dead_[first_word], &dead_[last_word] + 1, 0);
    head_ += toward_young ? dead_count_ : 0;
    size_ -= dead_count_;
    dead_count_ = 0;
}

} // namespace mote::cpu
