#include "gpu/hoisted_values.hpp"

#include "gpu/glsl.hpp"

namespace mote::gpu {

HoistedValues::HoistedValues(const ir::Kernel& kernel)
    : host_(kernel), uploaded_(uploaded_values(kernel)), bits_((uploaded_.size() + 3) / 4 * 4) {}

std::span<const uint32_t> HoistedValues::evaluate(std::span<const double> uniforms) {
    host_.run(uniforms);
    for (size_t i = 0; i < uploaded_.size(); ++i)
        bits_[i] = host_.hoisted_bits(uploaded_[i]);
    return std::span(bits_).first(uploaded_.size());
}

void HoistedValues::upload(const gl::ShaderProgram& program, std::span<const double> uniforms,
                           const char* name) {
    if (!uploaded_.empty())
        glUniform4uiv(program.location(name), static_cast<GLsizei>(bits_.size() / 4),
                      evaluate(uniforms).data());
}

} // namespace mote::gpu
