#include "cpu/particle_store.hpp"

#include "exec/simd.hpp"
#include "exec/thread_pool.hpp"

#include <algorithm>
#include <atomic>
#include <cassert>

namespace mote::cpu {

ParticleStore::ParticleStore(size_t attributes, size_t slots, const mote_allocator& allocator)
    : attributes_(attributes) {
    constexpr size_t line = cache_line_floats, page = 1024; // In floats.
    slots_ = slots;
    column_length_ = slots + slots / 11; // The slack lets the window slide before it must be moved back.
    stride_ = (column_length_ + padding + line - 1) / line * line;
    // Columns that are a whole number of pages apart would map to the same cache sets.
    if (stride_ > page)
        stride_ = (stride_ + page - 1) / page * page + 7 * line;
    size_t bytes = (attributes_ * stride_ + line) * sizeof(float);
    // Left uninitialised, so unused pages are never committed.
    memory_ = allocate_array<float>(bytes / sizeof(float), allocator);
    void* start = memory_.get();
    columns_ = static_cast<float*>(std::align(line * sizeof(float), sizeof(float), start, bytes));
    dead_.resize(slots / 64 + 2);
}

void ParticleStore::clear() {
    std::fill_n(dead_.begin(), size_ / 64 + 1, 0);
    head_ = size_ = dead_count_ = 0;
}

void ParticleStore::grow(size_t slots) {
    assert(slots >= size_);
    ParticleStore grown(attributes_, slots, allocator());
    for (size_t attribute = 0; attribute < attributes_; ++attribute)
        std::memcpy(grown.column(attribute), column(attribute), size_ * sizeof(float));
    std::copy_n(dead_.begin(), size_ / 64 + 1, grown.dead_.begin());
    grown.size_ = size_;
    grown.dead_count_ = dead_count_;
    *this = std::move(grown);
}

// Calls move(column) for each column. `moved` is the number of elements that each call shifts, which decides
// whether to use threads.
template <class Move>
void ParticleStore::for_each_column(ThreadPool& thread_pool, size_t moved, const Move& move) const {
    constexpr size_t min_parallel_elements = 32'768;
    thread_pool.parallel_for(moved > 0 ? attributes_ : 0, moved > min_parallel_elements ? 1 : attributes_,
                             [&](size_t begin, size_t end) {
                                 for (size_t attribute = begin; attribute < end; ++attribute)
                                     move(column(attribute));
                             });
}

void ParticleStore::append(size_t count, ThreadPool& thread_pool) {
    assert(size_ + count <= slots_);
    // Moving the window back early keeps a few particles in a large allocation from touching all of its
    // pages.
    if (head_ + size_ + count > column_length_ || head_ > size_) {
        for_each_column(thread_pool, size_,
                        [&](float* values) { std::memmove(values - head_, values, size_ * sizeof(float)); });
        head_ = 0;
    }
    size_ += count;
}

void ParticleStore::mark_dead(size_t first, const uint64_t* bits, size_t count) {
    assert(first + count <= size_);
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

// Visits the index of each dead particle. `first` and `last` must be the lowest and highest such index.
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

void ParticleStore::remove_dead(ThreadPool& thread_pool) {
    if (dead_count_ == 0)
        return;
    assert(dead_count_ <= size_);
    size_t first_word = 0, last_word = (size_ - 1) / 64;
    while (dead_[first_word] == 0)
        ++first_word;
    while (dead_[last_word] == 0)
        --last_word;
    const size_t first = first_word * 64 + static_cast<size_t>(std::countr_zero(dead_[first_word]));
    const size_t last = last_word * 64 + static_cast<size_t>(63 - std::countl_zero(dead_[last_word]));
    // Compact in the direction that moves fewer particles.
    const bool toward_newest = last + 1 <= size_ - first;
    const size_t moved = (toward_newest ? last + 1 : size_ - first) - dead_count_;

    const auto close_gaps = [&](float* values) {
        size_t gap = 0, previous = toward_newest ? last + 1 : first - 1;
        const auto move_run = [&](size_t dead) {
            const size_t begin = (toward_newest ? dead : previous) + 1, end = toward_newest ? previous : dead;
            if (begin < end)
                std::memmove(toward_newest ? values + begin + gap : values + begin - gap, values + begin,
                             (end - begin) * sizeof(float));
            previous = dead;
            ++gap;
        };
        for_each_dead(first, last, toward_newest, move_run);
        move_run(toward_newest ? ~size_t{0} : size_);
    };
    for_each_column(thread_pool, moved, close_gaps);

    std::fill(&dead_[first_word], &dead_[last_word] + 1, 0);
    head_ += toward_newest ? dead_count_ : 0;
    size_ -= dead_count_;
    dead_count_ = 0;
}

} // namespace mote::cpu
