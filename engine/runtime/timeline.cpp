#include "runtime/timeline.hpp"

#include <cmath>

namespace mote {

void Timeline::seek(Player& player, double time) {
    constexpr double most_kept_on_the_way = 64;
    time = time > 0 ? std::min(time, Player::max_time) : 0;
    const auto after = checkpoints_.upper_bound(time);
    const bool can_go_on = is_on_course_ && player.time() <= time;
    if (after != checkpoints_.begin() && (!can_go_on || std::prev(after)->first > player.time()))
        player.restore(*std::prev(after)->second);
    else if (!can_go_on)
        player.restart();
    is_on_course_ = true;

    // A long way is skipped over rather than paved.
    const double from = std::max(player.time(), time - most_kept_on_the_way * spacing_);
    for (double mark = std::ceil(from / spacing_) * spacing_; mark <= time;) {
        if (!checkpoints_.contains(mark))
            keep(player, mark);
        mark = (std::floor(mark / spacing_) + 1) * spacing_;
    }
    player.seek(time);
}

void Timeline::keep(Player& player, double time) {
    constexpr size_t most_checkpoints = 512;
    player.seek(time);
    checkpoints_[time] = player.save();
    while (checkpoints_.size() > 1 && (bytes() > most_bytes_ || checkpoints_.size() > most_checkpoints)) {
        spacing_ *= 2;
        std::erase_if(checkpoints_, [&](const auto& entry) { return std::fmod(entry.first, spacing_) != 0; });
    }
}

void Timeline::forget() {
    checkpoints_.clear();
    spacing_ = 1;
    is_on_course_ = false;
}

size_t Timeline::bytes() const {
    size_t total = 0;
    for (const auto& entry : checkpoints_)
        total += Player::bytes_of(*entry.second);
    return total;
}

} // namespace mote
