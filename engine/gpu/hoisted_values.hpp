#pragma once

#include "gl/objects.hpp"
#include "ir/kernel.hpp"

namespace mote::gpu {

// The part of a kernel that the host works out for its shader. The kernel must outlive it.
class HoistedValues {
public:
    explicit HoistedValues(const ir::Kernel& kernel);

    std::span<const uint32_t> evaluate(std::span<const double> uniforms);
    // Into the program in use.
    void upload(const gl::ShaderProgram& program, std::span<const double> uniforms,
                const char* name = "hoisted");

private:
    ir::HostEvaluator host_;
    std::vector<size_t> uploaded_;
    std::vector<uint32_t> bits_; // Whole vectors of four.
};

} // namespace mote::gpu
