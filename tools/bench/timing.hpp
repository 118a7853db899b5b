#pragma once

#include <algorithm>
#include <array>
#include <chrono>
#include <functional>

namespace mote::bench {

using Workload = std::function<void()>;

// Returns the nanoseconds per call of each workload. The two alternate for nine rounds of about 0.2 s, so
// that both see the same noise. Each result is the median of its rounds' means.
inline std::array<double, 2> time_interleaved(const Workload& subject, const Workload& baseline) {
    using Clock = std::chrono::steady_clock;
    constexpr size_t rounds = 9;
    std::array<std::array<double, rounds>, 2> times{};
    for (size_t run = 0; run < 2 * rounds; ++run) {
        const Workload& workload = run % 2 == 0 ? subject : baseline;
        workload(); // Warms the caches, which the other workload has evicted.
        const auto start = Clock::now();
        int calls = 0;
        // Some workloads make an expensive call once in every twelve. A round runs for up to a second so that
        // its mean includes one.
        for (; Clock::now() - start < std::chrono::milliseconds(calls < 13 ? 1000 : 200); ++calls)
            workload();
        times[run % 2][run / 2] =
            std::chrono::duration<double, std::nano>(Clock::now() - start).count() / calls;
    }
    for (auto& samples : times)
        std::sort(samples.begin(), samples.end());
    return {times[0][rounds / 2], times[1][rounds / 2]};
}

} // namespace mote::bench
