#include "cpu/host_sweep_pass.hpp"

#include <cmath>

namespace mote::cpu {

void HostSweepPass::append_segments(const Particles& particles, const SweptKernel::Stage& stage,
                                    const KernelInputs& inputs) {
    std::vector<mote_segment>& segments = inputs.level->segments;
    first_segment_ = segments.size();
    sources_.clear();
    Workspace workspace;
    BlockRunner runner(stage.kernel, inputs.uniforms, workspace);
    for (size_t first = 0; first < particles.store.size(); first += stage.kernel.block_size()) {
        const size_t count = std::min(stage.kernel.block_size(), particles.store.size() - first);
        particles.bind(runner, static_cast<ptrdiff_t>(first), count, inputs);
        runner.run(count);
        for (size_t i = 0; i < count; ++i) {
            for (size_t sweep = 0; sweep < stage.sweeps.size(); ++sweep) {
                const auto operand = [&](size_t index) { return runner.output(8 * sweep + index)[i]; };
                const mote_segment segment{
                    {operand(0), operand(1), operand(2)},
                    {operand(0) + operand(4), operand(1) + operand(5), operand(2) + operand(6)},
                    operand(3),
                    inputs.user_data};
                // Physics engines reject segments that have no length, or are not finite.
                if (segment.radius >= 0 &&
                    std::isfinite(segment.to[0] + segment.to[1] + segment.to[2] + segment.radius) &&
                    !std::ranges::equal(segment.from, segment.to)) {
                    segments.push_back(segment);
                    sources_.push_back({static_cast<uint32_t>(first + i),
                                        static_cast<uint32_t>(stage.sweeps[sweep].number)});
                }
            }
        }
    }
}

void HostSweepPass::read_hits(const Particles& particles, const SweptKernel::Stage& stage,
                              const KernelInputs& inputs) {
    if (!first_segment_) {
        append_segments(particles, stage, inputs);
        inputs.level->resolve();
    }
    const std::span hits = std::span(inputs.level->hits)
                               .subspan(std::exchange(first_segment_, std::nullopt).value(), sources_.size());
    hits_.reserve(4 * stage.sweeps.size(), particles.store.slots(), particles.store.allocator());
    for (size_t stream = 0; stream < 4 * stage.sweeps.size(); ++stream)
        std::fill_n(hits_[stream], particles.store.size() + padding, 0.F);
    for (size_t i = 0; i < sources_.size(); ++i) {
        const auto [particle, sweep] = sources_[i];
        for (size_t axis = 0; axis < 3; ++axis)
            hits_[4 * sweep + axis][particle] = hits[i].normal[axis];
        hits_[4 * sweep + 3][particle] = hits[i].fraction;
    }
}

} // namespace mote::cpu
