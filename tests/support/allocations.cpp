#include "support/allocations.hpp"

#include <atomic>
#include <cstdlib>
#include <new>

#ifndef __has_feature
#define __has_feature(name) 0
#endif
#if defined(__SANITIZE_ADDRESS__) || __has_feature(address_sanitizer) || defined(MOTE_SANITIZE_THREADS)

std::optional<size_t> mote::test::allocation_count() { return std::nullopt; }

#else

static std::atomic<size_t> allocations = 0;

[[gnu::noinline]] void* operator new(size_t size) {
    ++allocations;
    if (void* memory = std::malloc(size))
        return memory;
    throw std::bad_alloc();
}
[[gnu::noinline]] void operator delete(void* memory) noexcept { std::free(memory); }
[[gnu::noinline]] void operator delete(void* memory, size_t /*size*/) noexcept { std::free(memory); }

std::optional<size_t> mote::test::allocation_count() { return allocations; }

#endif
