#pragma once

#include <algorithm>
#include <array>
#include <chrono>
#include <functional>

namespace mote::bench {

using Work = std::function<void()>;

// Nanoseconds for one call of each. The two take turns for nine rounds of about a fifth of a second, so that
// both meet the same noise, and each figure is the median of its rounds' means.
inline std::array<double, 2> time_in_turns(const Work& subject, const Work& yardstick) {
    using Clock = std::chrono::steady_clock;
    constexpr size_t rounds = 9;
    std::array<std::array<double, rounds>, 2> times{};
    for (size_t turn = 0; turn < 2 * rounds; ++turn) {
        const Work& work = turn % 2 == 0 ? subject : yardstick;
        work(); // Fills the caches that the other has emptied.
        const auto start = Clock::now();
        int calls = 0;
        // Some work has a dearer call every dozen, which the mean must hold if the round is at all long
        // enough.
        for (; Clock::now() - start < std::chrono::milliseconds(calls < 13 ? 1000 : 200); ++calls)
            work();
        times[turn % 2][turn / 2] =
            std::chrono::duration<double, std::nano>(Clock::now() - start).count() / calls;
    }
    for (auto& all : times)
        std::sort(all.begin(), all.end());
    return {times[0][rounds / 2], times[1][rounds / 2]};
}

} // namespace mote::bench
