#pragma once

#include "gl/resources.hpp"

// Results that the GPU delivers later. Polling never waits. Both classes need desktop OpenGL.
namespace mote::gl {

// Reads the start of a buffer as it was at the request, through a staging buffer and a fence.
class AsyncRead {
public:
    explicit AsyncRead(Device& device) : device_(device), staging_(device) {}
    ~AsyncRead() { cancel(); }
    AsyncRead(const AsyncRead&) = delete;
    AsyncRead& operator=(const AsyncRead&) = delete;

    // Replaces any pending request.
    void request(const Buffer& source, size_t bytes);
    void cancel();
    bool is_pending() const { return fence_ != nullptr; }
    // If the pending request has finished, copies its bytes to `data`, ends it, and returns true.
    bool poll(void* data);

private:
    Device& device_;
    Buffer staging_;
    void* fence_ = nullptr; // A GLsync.
};

// Counts the fragments that the draws between two calls do not discard, with an occlusion query.
class FragmentCounter {
public:
    explicit FragmentCounter(Device& device) : query_(device, Object::Kind::query) {}

    void begin() const;
    void end() const;
    bool is_ready() const;
    uint32_t result() const; // Waits for the GPU unless the result is ready.

private:
    Object query_;
};

} // namespace mote::gl
