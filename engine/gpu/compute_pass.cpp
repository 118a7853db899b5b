#include "gpu/compute_pass.hpp"

namespace mote::gpu {
namespace {

void wait_for_writes() { glMemoryBarrier(GL_SHADER_STORAGE_BARRIER_BIT | GL_COMMAND_BARRIER_BIT); }

} // namespace

ComputePass::ComputePass(gl::ProgramCache& cache, const std::string& source, const ir::Kernel* kernel)
    : program_(cache.get({{GL_COMPUTE_SHADER, source}})) {
    if (kernel != nullptr)
        hoisted_.emplace(*kernel);
}

ComputePass& ComputePass::use(std::span<const double> uniforms) {
    program_->use();
    if (hoisted_)
        hoisted_->upload(*program_, uniforms);
    return *this;
}

ComputePass& ComputePass::set(const char* name, uint32_t value) {
    program_->set_word(name, value);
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
