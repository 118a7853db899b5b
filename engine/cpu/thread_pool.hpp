#pragma once

#include <cstddef>
#include <functional>
#include <memory>

namespace mote::cpu {

// What simulators share: threads, and the code that they run.
class ThreadPool {
public:
    // 0 is one for each core, which is also the most there can be.
    explicit ThreadPool(int threads = 0);
    ~ThreadPool();
    ThreadPool(const ThreadPool&) = delete;
    ThreadPool& operator=(const ThreadPool&) = delete;

    int threads() const { return threads_; }

    // What `make` gave for this key, if someone still holds it. Any thread may call it.
    std::shared_ptr<const void> shared(const void* key,
                                       const std::function<std::shared_ptr<const void>()>& make);

    // Calls work(begin, end) on ranges that cover [0, count), each starting at a multiple of `grain`.
    template <class Work>
    void parallel_for(size_t count, size_t grain, const Work& work) {
        if (threads_ > 1 && count > grain)
            in_parallel(count, grain, &work, [](const void* erased, size_t begin, size_t end) {
                (*static_cast<const Work*>(erased))(begin, end);
            });
        else if (count > 0)
            work(size_t{0}, count);
    }

private:
    void in_parallel(size_t count, size_t grain, const void* work, void (*call)(const void*, size_t, size_t));

    struct Arena;
    int threads_;
    std::unique_ptr<Arena> arena_;
};

} // namespace mote::cpu
