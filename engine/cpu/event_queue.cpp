#include "cpu/event_queue.hpp"

#include "cpu/particle_store.hpp"
#include "format/limits.hpp"

#include <algorithm>

namespace mote::cpu {

void EventQueue::collect(const BlockRunner& runner, const EventOutput::Sites& sites, size_t first,
                         size_t count) {
    std::unique_lock lock(mutex_, std::defer_lock);
    for (size_t site = 0; site < sites.count; ++site) {
        const size_t first_word = sites.first_output + site * spawn_batch_words;
        const float* const spawn_counts = runner.output(first_word);
        for (size_t i = 0; i < count; ++i) {
            if (load_bits(spawn_counts + i) == 0)
                continue;
            std::array<uint32_t, spawn_batch_words> words{};
            for (size_t word = 0; word < words.size(); ++word)
                words[word] = load_bits(runner.output(first_word + word) + i);
            if (!lock)
                lock.lock();
            collected_.push_back({(first + i) * sites.count + site, std::bit_cast<SpawnBatch>(words)});
        }
    }
}

void EventQueue::end_pass() {
    std::sort(collected_.begin(), collected_.end(),
              [](const Entry& a, const Entry& b) { return a.order < b.order; });
    for (const Entry& entry : collected_) {
        if (queued_.batches.size() < max_batches_ && queued_.count < limits::emitter_particles) {
            queued_.batches.push_back(entry.batch);
            queued_.batches.back().first = static_cast<uint32_t>(queued_.count);
        }
        // A kernel writes the batch's particle count in `first`.
        queued_.count += entry.batch.first;
    }
    collected_.clear();
}

const SpawnRequest& EventQueue::take() {
    std::swap(queued_, taken_);
    queued_.batches.clear();
    queued_.count = 0;
    return taken_;
}

} // namespace mote::cpu
