#pragma once

#include "mote/mote.hpp"
#include "runtime/player.hpp"

namespace mote {

// Keeps the memory of a world's removed instances for a few seconds, so that adding others allocates nothing.
class InstancePool {
public:
    // Returns a blank state.
    std::shared_ptr<Instance::State> take_state();
    // The state is reused once the host has dropped its handles.
    void keep_state(const std::shared_ptr<Instance::State>& state);

    // Returns null if there is no spare player of the program.
    std::unique_ptr<Player> take_player(const Program& program);
    // `player` may be null. The first `trim` after `effect` is gone frees it, and with it the effect's
    // assets.
    void keep_player(std::unique_ptr<Player> player, const std::shared_ptr<const void>& effect);

    // Lets `seconds` pass, and frees the spares that a world of this many instances is unlikely to need.
    void trim(size_t instances, double seconds);

private:
    struct Spare {
        std::unique_ptr<Player> player;
        std::weak_ptr<const void> effect;
        double idle_seconds = 0;
    };
    static constexpr size_t min_limit = 16;

    size_t limit_ = min_limit; // For each of the two lists.
    std::vector<std::shared_ptr<Instance::State>> states_;
    std::vector<Spare> players_; // Oldest first.
};

} // namespace mote
