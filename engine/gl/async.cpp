#include "gl/async.hpp"

#include "gl/device.hpp"
#include "gl/state_cache.hpp"

namespace mote::gl {

void AsyncRead::request(const Buffer& source, size_t bytes) {
    cancel();
    staging_.stream(nullptr, bytes);
    staging_.copy_from(source, 0, 0, bytes);
    fence_ = glFenceSync(GL_SYNC_GPU_COMMANDS_COMPLETE, 0);
}

void AsyncRead::cancel() {
    if (fence_ != nullptr && !device_.is_lost())
        glDeleteSync(static_cast<GLsync>(fence_));
    fence_ = nullptr;
}

bool AsyncRead::poll(void* data) {
    // Without the flush, a fence may never reach the GPU.
    if (fence_ == nullptr ||
        glClientWaitSync(static_cast<GLsync>(fence_), GL_SYNC_FLUSH_COMMANDS_BIT, 0) == GL_TIMEOUT_EXPIRED)
        return false;
    cancel();
    staging_.read(0, data, staging_.size());
    return true;
}

void FragmentCounter::begin() const { glBeginQuery(GL_SAMPLES_PASSED, query_.name()); }

void FragmentCounter::end() const { glEndQuery(GL_SAMPLES_PASSED); }

bool FragmentCounter::is_ready() const {
    GLuint is_available = GL_FALSE;
    glGetQueryObjectuiv(query_.name(), GL_QUERY_RESULT_AVAILABLE, &is_available);
    return is_available != GL_FALSE;
}

uint32_t FragmentCounter::result() const {
    GLuint count = 0;
    glGetQueryObjectuiv(query_.name(), GL_QUERY_RESULT, &count);
    return count;
}

} // namespace mote::gl
