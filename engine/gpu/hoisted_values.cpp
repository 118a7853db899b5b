#include "gpu/hoisted_values.hpp"

#include "draw/glsl.hpp"

namespace mote::gpu {

HoistedValues::HoistedValues(const ir::Kernel& kernel)
    : host_(kernel), uploaded_(uploaded_values(kernel)), bits_(uploaded_.size()) {}

std::span<const uint32_t> HoistedValues::evaluate(std::span<const double> uniforms) {
    host_.run(uniforms);
    for (size_t i = 0; i < uploaded_.size(); ++i)
        bits_[i] = host_.hoisted_bits(uploaded_[i]);
    return bits_;
}

void HoistedValues::bind(gl::Device& device, std::span<const double> uniforms, uint32_t slot) {
    if (!uploaded_.empty())
        device.set_uniform_bytes(slot, std::as_bytes(evaluate(uniforms)));
}

} // namespace mote::gpu
