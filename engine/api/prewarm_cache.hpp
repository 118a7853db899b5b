#pragma once

#include "runtime/player.hpp"

#include <deque>
#include <mutex>

namespace mote {

// Keeps the states that the most recent prewarms led to. Its functions are thread-safe.
class PrewarmCache {
public:
    // Takes a new player's first step, or restores the result of an equal one. `inputs` are all the numbers,
    // besides the program, that the result depends on.
    void start(Player& player, const std::shared_ptr<const Program>& program, std::vector<double> inputs);

private:
    struct Entry {
        std::weak_ptr<const Program> program;
        std::vector<double> inputs;
        std::shared_ptr<const Player::Checkpoint> checkpoint;
    };

    std::mutex mutex_;
    std::deque<Entry> entries_; // The most recently used comes first.
};

} // namespace mote
