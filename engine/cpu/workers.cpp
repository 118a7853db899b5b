#include "cpu/workers.hpp"

#include <oneapi/tbb/info.h>
#include <oneapi/tbb/parallel_for.h>
#include <oneapi/tbb/task_arena.h>

#include <algorithm>

namespace mote::cpu {

struct Workers::Arena : tbb::task_arena {
    using task_arena::task_arena;
};

Workers::Workers(int threads)
    : threads_(threads > 0 ? std::min(threads, tbb::info::default_concurrency())
                           : tbb::info::default_concurrency()),
      arena_(std::make_unique<Arena>(threads_)) {}

Workers::~Workers() = default;

void Workers::in_parallel(size_t count, size_t grain, const void* work,
                          void (*call)(const void*, size_t, size_t)) {
    using Range = tbb::blocked_range<size_t>;
    arena_->execute([&] {
        tbb::parallel_for(Range(0, (count + grain - 1) / grain), [&](const Range& range) {
            call(work, range.begin() * grain, std::min(range.end() * grain, count));
        });
    });
}

} // namespace mote::cpu
