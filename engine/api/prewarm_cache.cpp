#include "api/prewarm_cache.hpp"

#include "format/limits.hpp"

namespace mote {

void PrewarmCache::start(Player& player, const std::shared_ptr<const Program>& program,
                         std::vector<double> inputs) {
    constexpr size_t max_entries = 64, max_bytes = 64 * limits::mebibyte;
    const auto is_equal = [&](const Entry& entry) {
        return entry.program.lock() == program && entry.inputs == inputs;
    };
    std::unique_lock lock(mutex_);
    if (const auto found = std::ranges::find_if(entries_, is_equal); found != entries_.end()) {
        std::rotate(entries_.begin(), found, found + 1);
        const std::shared_ptr<const Player::Checkpoint> checkpoint = entries_.front().checkpoint;
        lock.unlock();
        return player.restore(*checkpoint);
    }
    lock.unlock();
    player.seek(0);
    if (player.particle_bytes() > max_bytes)
        return;
    std::shared_ptr<const Player::Checkpoint> checkpoint = player.save();

    lock.lock();
    std::erase_if(entries_, [&](const Entry& entry) { return entry.program.expired() || is_equal(entry); });
    entries_.push_front({program, std::move(inputs), std::move(checkpoint)});
    size_t kept = 0, bytes = 0;
    while (kept < std::min(entries_.size(), max_entries) &&
           (bytes += Player::checkpoint_bytes(*entries_[kept].checkpoint)) <= max_bytes)
        ++kept;
    entries_.resize(kept);
}

} // namespace mote
