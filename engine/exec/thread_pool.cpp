#include "exec/thread_pool.hpp"

#include <oneapi/tbb/info.h>
#include <oneapi/tbb/parallel_for.h>
#include <oneapi/tbb/task_arena.h>

#include <algorithm>
#include <thread>
#include <vector>

namespace mote::cpu {

struct ThreadPool::Arena : tbb::task_arena {
    using task_arena::task_arena;
};

ThreadPool::ThreadPool(int threads)
    : threads_(threads > 0 ? std::min(threads, tbb::info::default_concurrency())
                           : tbb::info::default_concurrency()),
      arena_(std::make_unique<Arena>(threads_)) {}

ThreadPool::~ThreadPool() = default;

void ThreadPool::dispatch(size_t count, size_t grain, const void* work,
                          void (*call)(const void*, size_t, size_t)) {
#ifdef MOTE_SANITIZE_THREADS
    // ThreadSanitizer cannot see the synchronisation inside an uninstrumented oneTBB. This build uses plain
    // threads instead, and puts adjacent ranges on different threads to expose races.
    const auto run_thread = [=, threads = static_cast<size_t>(threads_)](size_t thread) {
        for (size_t begin = thread * grain; begin < count; begin += threads * grain)
            call(work, begin, std::min(begin + grain, count));
    };
    std::vector<std::jthread> helpers;
    for (int thread = 1; thread < threads_; ++thread)
        helpers.emplace_back(run_thread, thread);
    run_thread(0);
#else
    using Range = tbb::blocked_range<size_t>;
    arena_->execute([&] {
        tbb::parallel_for(Range(0, (count + grain - 1) / grain), [&](const Range& range) {
            call(work, range.begin() * grain, std::min(range.end() * grain, count));
        });
    });
#endif
}

} // namespace mote::cpu
