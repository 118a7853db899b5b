#include "exec/thread_pool.hpp"

#ifdef MOTE_HAS_TBB
#include <oneapi/tbb/info.h>
#include <oneapi/tbb/parallel_for.h>
#include <oneapi/tbb/task_arena.h>
#endif

#include <algorithm>
#include <exception>
#include <mutex>
#include <thread>
#include <utility>
#include <vector>

namespace mote::cpu {
namespace {

using RangeFunction = void (*)(const void*, size_t, size_t);

// Runs the ranges as the host's jobs. A host's scheduler need not support nesting or exceptions, so nested
// work stays on its thread, and the first exception is thrown again here.
void run_as_jobs(const mote_job_system& jobs, size_t count, size_t grain, const void* work,
                 RangeFunction call) {
    thread_local bool is_in_job = false;
    if (is_in_job)
        return call(work, 0, count);
    constexpr size_t jobs_per_thread = 4;
    const size_t grains = (count + grain - 1) / grain, max_jobs = jobs_per_thread * jobs.threads;
    struct Batch {
        size_t count, length;
        const void* work;
        RangeFunction call;
        std::mutex mutex = {};
        std::exception_ptr error = nullptr;
    } batch{count, (grains + max_jobs - 1) / max_jobs * grain, work, call};
    jobs.run(
        jobs.user, (count + batch.length - 1) / batch.length,
        [](void* data, size_t index) {
            Batch& own = *static_cast<Batch*>(data);
            const bool was_in_job = std::exchange(is_in_job, true);
            try {
                own.call(own.work, index * own.length, std::min((index + 1) * own.length, own.count));
            } catch (...) {
                const std::lock_guard lock(own.mutex);
                own.error = own.error ? own.error : std::current_exception();
            }
            is_in_job = was_in_job;
        },
        &batch);
    if (batch.error)
        std::rethrow_exception(batch.error);
}

} // namespace

#ifdef MOTE_HAS_TBB

struct ThreadPool::Arena : tbb::task_arena {
    using task_arena::task_arena;
};

ThreadPool::ThreadPool(int threads)
    : threads_(threads > 0 ? std::min(threads, tbb::info::default_concurrency())
                           : tbb::info::default_concurrency()),
      arena_(std::make_unique<Arena>(threads_)) {}

#else

struct ThreadPool::Arena {};

ThreadPool::ThreadPool(int /*threads*/) : threads_(1) {}

#endif

ThreadPool::~ThreadPool() = default;

void ThreadPool::use_jobs(const mote_job_system& jobs) {
    assert(jobs.run != nullptr && jobs.threads > 0);
    jobs_ = jobs;
    threads_ = static_cast<int>(jobs.threads);
}

void ThreadPool::dispatch(size_t count, size_t grain, const void* work, RangeFunction call) {
    if (jobs_.run != nullptr)
        return run_as_jobs(jobs_, count, grain, work, call);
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
#elif defined(MOTE_HAS_TBB)
    using Range = tbb::blocked_range<size_t>;
    arena_->execute([&] {
        tbb::parallel_for(Range(0, (count + grain - 1) / grain), [&](const Range& range) {
            call(work, range.begin() * grain, std::min(range.end() * grain, count));
        });
    });
#endif
}

} // namespace mote::cpu
