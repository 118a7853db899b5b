#pragma once

#include "api/backend_selector.hpp"

namespace mote::gl {
class Device;
}

namespace mote::gpu {

// Creates a simulator on one of the three GPU back ends, which must be able to run the emitter on the device.
std::unique_ptr<Simulator> make_simulator(Backend backend, const EmitterProgram& emitter, gl::Device& device);

// Provides the GPU back ends through OpenGL.
class GlProvider : public GpuProvider {
public:
    // Returns the device to simulate on, which must outlive the simulators, or throws Unsupported. It is
    // called only if an emitter might run on the GPU.
    using DeviceSource = std::function<gl::Device&()>;
    explicit GlProvider(DeviceSource device) : device_(std::move(device)) {}

    GpuCapabilities capabilities() override;
    std::unique_ptr<Simulator> make_simulator(Backend backend, const EmitterProgram& emitter) override;

private:
    DeviceSource device_;
};

} // namespace mote::gpu
