#include "gpu/compute_pass.hpp"

namespace mote::gpu {

ComputePass::ComputePass(gl::Device& device, const std::string& source, const ir::Kernel* kernel)
    : device_(&device), program_(device.program({.compute = source})) {
    if (kernel != nullptr)
        hoisted_.emplace(*kernel);
}

ComputePass& ComputePass::with_uniforms(std::span<const double> uniforms) {
    hoisted_.value().bind(*device_, uniforms);
    return *this;
}

ComputePass& ComputePass::with_arguments(std::initializer_list<uint32_t> arguments) {
    device_->set_uniform_bytes(slots::pass, std::as_bytes(std::span(arguments)));
    return *this;
}

} // namespace mote::gpu
