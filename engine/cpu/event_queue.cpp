#include "cpu/event_queue.hpp"

#include "cpu/particle_store.hpp"
#include "format/limits.hpp"

#include <algorithm>

namespace mote::cpu {

void EventQueue::collect(const BlockRunner& block, const EventOutput::Sites& sites, size_t first,
                         size_t count) {
    std::unique_lock lock(mutex_, std::defer_lock);
    for (size_t site = 0; site < sites.count; ++site) {
        const size_t first_word = sites.first_output + site * spawn_batch_words;
        const float* const births = block.output(first_word);
        for (size_t i = 0; i < count; ++i) {
            if (load_bits(births + i) == 0)
                continue;
            std::array<uint32_t, spawn_batch_words> words{};
            for (size_t word = 0; word < words.size(); ++word)
                words[word] = load_bits(block.output(first_word + word) + i);
            if (!lock)
                lock.lock();
            found_.push_back({(first + i) * sites.count + site, std::bit_cast<SpawnBatch>(words)});
        }
    }
}

void EventQueue::end_pass() {
    std::sort(found_.begin(), found_.end(), [](const Found& a, const Found& b) { return a.order < b.order; });
    for (const Found& found : found_) {
        if (queued_.batches.size() < most_batches_ && queued_.count < limits::emitter_particles) {
            queued_.batches.push_back(found.batch);
            queued_.batches.back().first = static_cast<uint32_t>(queued_.count);
        }
        queued_.count += found.batch.first;
    }
    found_.clear();
}

const SpawnRequest& EventQueue::take() {
    std::swap(queued_, taken_);
    queued_.batches.clear();
    queued_.count = 0;
    return taken_;
}

} // namespace mote::cpu
