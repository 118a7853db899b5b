#pragma once

#include "runtime/player.hpp"

#include <map>

namespace mote {

// Makes seeking fast in both directions by keeping checkpoints of one player.
class Timeline {
public:
    explicit Timeline(size_t max_bytes = size_t{256} << 20U) : max_bytes_(max_bytes) {}

    // Gives exactly the state that playing from the start gives. If anything but the passing of time has
    // changed the player since the last seek, `invalidate` must be called first.
    void seek(Player& player, double time);
    // Discards the checkpoints after an edit, a parameter change or a move. The next seek replays from the
    // start.
    void invalidate();

    size_t bytes() const;

private:
    void add_checkpoint(Player& player, double time);

    size_t max_bytes_;
    double spacing_ = 1; // Seconds between checkpoints. It doubles whenever they exceed the memory budget.
    std::map<double, std::shared_ptr<const Player::Checkpoint>> checkpoints_;
    bool is_player_valid_ = true;
};

} // namespace mote
