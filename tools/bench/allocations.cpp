#include "bench/scenes.hpp"

#include <atomic>
#include <cstdlib>

namespace {
std::atomic<size_t> allocation_count = 0, allocated_bytes = 0;
}

[[gnu::noinline]] void* operator new(size_t size) {
    allocation_count.fetch_add(1, std::memory_order_relaxed);
    allocated_bytes.fetch_add(size, std::memory_order_relaxed);
    if (void* memory = std::malloc(size))
        return memory;
    throw std::bad_alloc();
}
[[gnu::noinline]] void operator delete(void* memory) noexcept { std::free(memory); }
[[gnu::noinline]] void operator delete(void* memory, size_t /*size*/) noexcept { std::free(memory); }

mote::bench::Allocations mote::bench::allocations_so_far() { return {allocation_count, allocated_bytes}; }
