#pragma once

#include "gpu/hoisted_values.hpp"

#include <algorithm>
#include <optional>

namespace mote::gpu {

// These match shaders/compute/common.glsl.
inline constexpr uint32_t group_size = 256;
inline uint32_t groups_for(uint32_t threads) { return (threads + group_size - 1) / group_size; }
inline std::array<uint32_t, 3> in_rows(uint32_t groups) {
    constexpr uint32_t row = 32'768;
    return {std::min(groups, row), (groups + row - 1) / row, 1};
}

// A compute shader, and the kernel that is compiled into it, if any.
class ComputePass {
public:
    ComputePass(gl::Device& device, const std::string& source, const ir::Kernel* kernel = nullptr);

    // These two set the inputs of the next dispatch, and return this pass.
    ComputePass& with_uniforms(std::span<const double> uniforms);
    // `arguments` are the members of the shader's block `Pass`, in order.
    ComputePass& with_arguments(std::initializer_list<uint32_t> arguments);

    void dispatch(uint32_t groups) { device_->dispatch(*program_, in_rows(groups)); }
    void dispatch_indirect(const gl::Buffer& commands, size_t offset) {
        device_->dispatch_indirect(*program_, commands, offset);
    }

private:
    gl::Device* device_;
    std::shared_ptr<const gl::Program> program_;
    std::optional<HoistedValues> hoisted_;
};

} // namespace mote::gpu
