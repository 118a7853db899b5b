#include "gpu/compute_pass.hpp"

#include "gpu/glsl.hpp"

#include <algorithm>

namespace mote::gpu {
namespace {

void wait_for_writes() { glMemoryBarrier(GL_SHADER_STORAGE_BARRIER_BIT | GL_COMMAND_BARRIER_BIT); }

} // namespace

ComputePass::ComputePass(gl::ProgramCache& cache, const std::string& source, const ir::Kernel* kernel)
    : program_(cache.get({{GL_COMPUTE_SHADER, source}})) {
    if (kernel == nullptr)
        return;
    host_.emplace(*kernel);
    uploaded_ = uploaded_values(*kernel);
    bits_.resize((uploaded_.size() + 3) / 4 * 4);
}

ComputePass& ComputePass::use(std::span<const double> uniforms) {
    program_->use();
    if (host_ && !uploaded_.empty()) {
        host_->run(uniforms);
        for (size_t i = 0; i < uploaded_.size(); ++i)
            bits_[i] = host_->hoisted_bits(uploaded_[i]);
        glUniform4uiv(program_->location("hoisted"), static_cast<GLsizei>(bits_.size() / 4), bits_.data());
    }
    return *this;
}

ComputePass& ComputePass::set(const char* name, uint32_t value) {
    glUniform1ui(program_->location(name), value);
    return *this;
}

void ComputePass::dispatch(uint32_t groups) {
    glDispatchCompute(in_rows(groups)[0], in_rows(groups)[1], 1);
    wait_for_writes();
}

void ComputePass::dispatch_indirect(const gl::Buffer& commands, size_t offset) {
    glBindBuffer(GL_DISPATCH_INDIRECT_BUFFER, commands.name());
    glDispatchComputeIndirect(static_cast<GLintptr>(offset));
    wait_for_writes();
}

} // namespace mote::gpu
