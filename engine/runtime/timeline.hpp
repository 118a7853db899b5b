#pragma once

#include "runtime/player.hpp"

#include <map>

namespace mote {

// Makes seeking quick in both directions, by keeping checkpoints of one player as it goes.
class Timeline {
public:
    explicit Timeline(size_t most_bytes = size_t{256} << 20U) : most_bytes_(most_bytes) {}

    // Gives exactly the state that playing from the start gives. The player must have come to where it is by
    // seeks of this timeline, unless `forget` has been called since.
    void seek(Player& player, double time);
    // After anything that changes the past: an edit, a parameter, a move. The next seek replays.
    void forget();

    size_t bytes() const;

private:
    void keep(Player& player, double time);

    size_t most_bytes_;
    double spacing_ = 1; // Seconds. It doubles whenever the checkpoints outgrow their memory.
    std::map<double, std::shared_ptr<const Player::Checkpoint>> checkpoints_;
    bool is_on_course_ = true;
};

} // namespace mote
