#pragma once

#include "mote/game.h"

#include <cassert>
#include <cstddef>
#include <memory>

namespace mote::cpu {

// The worker threads that CPU simulators share.
class ThreadPool {
public:
    // `threads` includes the calling thread, and is limited to the number of cores. 0 uses every core.
    // Without oneTBB, there is only the calling thread until `use_jobs`.
    explicit ThreadPool(int threads = 0);
    ~ThreadPool();
    ThreadPool(const ThreadPool&) = delete;
    ThreadPool& operator=(const ThreadPool&) = delete;

    void use_jobs(const mote_job_system& jobs); // Replaces the pool's own threads.

    int threads() const { return threads_; }

    // Calls work(begin, end) on ranges that cover [0, count), and waits for them. Each range starts at a
    // multiple of `grain`.
    template <class Work>
    void parallel_for(size_t count, size_t grain, const Work& work) {
        assert(grain > 0 || count == 0);
        if (threads_ > 1 && count > grain)
            dispatch(count, grain, &work, [](const void* erased, size_t begin, size_t end) {
                (*static_cast<const Work*>(erased))(begin, end);
            });
        else if (count > 0)
            work(size_t{0}, count);
    }

private:
    void dispatch(size_t count, size_t grain, const void* work, void (*call)(const void*, size_t, size_t));

    struct Arena;
    int threads_;
    mote_job_system jobs_{};
    std::unique_ptr<Arena> arena_;
};

} // namespace mote::cpu
