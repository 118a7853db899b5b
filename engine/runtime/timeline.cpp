#include "runtime/timeline.hpp"

#include <cmath>

namespace mote {

void Timeline::seek(Player& player, double time) {
    constexpr double max_new_checkpoints = 64;
    time = time > 0 ? std::min(time, Player::max_time) : 0;
    const auto after = checkpoints_.upper_bound(time);
    const bool can_continue = is_player_valid_ && player.time() <= time;
    if (after != checkpoints_.begin() && (!can_continue || std::prev(after)->first > player.time()))
        player.restore(*std::prev(after)->second);
    else if (!can_continue)
        player.restart();
    is_player_valid_ = true;

    // A long seek saves checkpoints only near its target.
    const double from = std::max(player.time(), time - max_new_checkpoints * spacing_);
    for (double mark = std::ceil(from / spacing_) * spacing_; mark <= time;) {
        if (!checkpoints_.contains(mark))
            add_checkpoint(player, mark);
        mark = (std::floor(mark / spacing_) + 1) * spacing_;
    }
    player.seek(time);
}

void Timeline::add_checkpoint(Player& player, double time) {
    constexpr size_t max_checkpoints = 512;
    player.seek(time);
    checkpoints_[time] = player.save();
    while (checkpoints_.size() > 1 && (bytes() > max_bytes_ || checkpoints_.size() > max_checkpoints)) {
        spacing_ *= 2;
        std::erase_if(checkpoints_, [&](const auto& entry) { return std::fmod(entry.first, spacing_) != 0; });
    }
}

void Timeline::invalidate() {
    checkpoints_.clear();
    spacing_ = 1;
    is_player_valid_ = false;
}

size_t Timeline::bytes() const {
    size_t total = 0;
    for (const auto& entry : checkpoints_)
        total += Player::checkpoint_bytes(*entry.second);
    return total;
}

} // namespace mote
