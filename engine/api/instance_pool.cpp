#include "api/instance_pool.hpp"

#include "api/state.hpp"

namespace mote {

std::shared_ptr<Instance::State> InstancePool::take_state() {
    while (!states_.empty()) {
        std::shared_ptr<Instance::State> state = std::move(states_.back());
        states_.pop_back();
        if (state.use_count() == 1) {
            std::destroy_at(state.get());
            std::construct_at(state.get());
            return state;
        }
    }
    return std::make_shared<Instance::State>();
}

void InstancePool::keep_state(const std::shared_ptr<Instance::State>& state) {
    if (states_.size() < limit_)
        states_.push_back(state);
}

std::unique_ptr<Player> InstancePool::take_player(const Program& program) {
    const auto found = std::find_if(players_.rbegin(), players_.rend(),
                                    [&](const Spare& spare) { return &spare.player->program() == &program; });
    if (found == players_.rend())
        return nullptr;
    std::unique_ptr<Player> player = std::move(found->player);
    players_.erase(std::next(found).base());
    return player;
}

void InstancePool::keep_player(std::unique_ptr<Player> player, const std::shared_ptr<const void>& effect) {
    // A large instance takes far longer to simulate than to allocate.
    constexpr size_t max_bytes = size_t{1} << 20U;
    if (player && players_.size() < limit_ && player->particle_bytes() <= max_bytes)
        players_.push_back({std::move(player), effect});
}

void InstancePool::trim(size_t instances, double seconds) {
    constexpr double max_idle_seconds = 5;
    limit_ = std::max(min_limit, instances / 4);
    if (players_.size() > limit_)
        players_.erase(players_.begin(), players_.end() - static_cast<ptrdiff_t>(limit_));
    states_.resize(std::min(states_.size(), limit_));
    for (Spare& spare : players_)
        spare.idle_seconds += seconds > 0 ? std::min(seconds, Player::max_frame_seconds) : 0;
    std::erase_if(players_, [](const Spare& spare) {
        return spare.idle_seconds > max_idle_seconds || spare.effect.expired();
    });
}

} // namespace mote
