#pragma once

#include "api/backend_selector.hpp"

namespace mote::gl {
class ProgramCache;
}

namespace mote::gpu {

// Creates a simulator on one of the three GPU back ends, which must be able to run the emitter in the current
// context.
std::unique_ptr<Simulator> make_simulator(Backend backend, const EmitterProgram& emitter,
                                          gl::ProgramCache& cache);

// Provides the GPU back ends through OpenGL.
class GlProvider : public GpuProvider {
public:
    // `require_context` makes an OpenGL context current or throws Unsupported. It is called only if an
    // emitter might run on the GPU.
    explicit GlProvider(std::function<void()> require_context = [] {});
    ~GlProvider() override;

    GpuCapabilities capabilities() override;
    std::unique_ptr<Simulator> make_simulator(Backend backend, const EmitterProgram& emitter) override;

private:
    std::function<void()> require_context_;
    std::unique_ptr<gl::ProgramCache> programs_;
};

} // namespace mote::gpu
