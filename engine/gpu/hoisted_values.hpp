#pragma once

#include "draw/slots.hpp"
#include "gl/device.hpp"
#include "ir/kernel.hpp"

namespace mote::gpu {

// Evaluates the uniform part of a kernel on the host, for its shader. The kernel must outlive this object.
class HoistedValues {
public:
    explicit HoistedValues(const ir::Kernel& kernel);

    // The result is valid until the next call.
    std::span<const uint32_t> evaluate(std::span<const double> uniforms);
    void bind(gl::Device& device, std::span<const double> uniforms, uint32_t slot = slots::hoisted);

private:
    ir::HostEvaluator host_;
    std::vector<size_t> uploaded_;
    std::vector<uint32_t> bits_;
};

} // namespace mote::gpu
