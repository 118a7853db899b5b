#include "gpu/id_allocator.hpp"

#include "cpu/particle_store.hpp"
#include "cpu/spawn_inputs.hpp"
#include "format/limits.hpp"
#include "runtime/snapshot.hpp"

#include <cmath>

namespace mote::gpu {
namespace {

constexpr int64_t immortal = int64_t{1} << 60U; // Steps.
// The longest range of ids: a full emitter, and as many particles again that have just died.
constexpr uint32_t max_range = 2 * limits::emitter_particles;

// Returns the first age in whole steps at which a particle is dead, using the kernels' own arithmetic.
int64_t steps_to_death(float lag, float steps_of_life) {
    if (!(steps_of_life < 0x1p30F))
        return std::isnan(steps_of_life) ? 0 : immortal;
    auto steps = static_cast<int64_t>(std::max(std::ceil(steps_of_life - lag), 1.F)) - 1;
    while (static_cast<float>(steps) + lag < steps_of_life)
        ++steps;
    return steps;
}

} // namespace

IdAllocator::IdAllocator(const EmitterProgram& program)
    : program_(&program), capacity_(program.capacity),
      max_lifetime_steps_(static_cast<int64_t>(std::min(
          std::ceil(program.max_lifetime * program.steps_per_second), static_cast<double>(immortal)))) {
    if (capacity_.origin == Capacity::Origin::stated || max_lifetime_steps_ == immortal)
        lifespan_at_spawn_ = std::make_shared<const cpu::CompiledKernel>(program.lifespan_at_spawn);
}

void IdAllocator::reset(uint32_t next_id) {
    first_id_ = next_id_ = next_id;
    dropped_ = alive_ = 0;
    cohorts_.clear();
    deaths_.clear();
}

void IdAllocator::advance_to(int64_t step) {
    for (; !cohorts_.empty() && cohorts_.front().last_step < step; cohorts_.pop_front())
        first_id_ = cohorts_.front().end_id;
    for (; !deaths_.empty() && deaths_.begin()->first <= step; deaths_.erase(deaths_.begin()))
        alive_ -= deaths_.begin()->second;
}

int64_t IdAllocator::count_deaths(const cpu::CompiledKernel& lifespan, size_t count,
                                  const KernelInputs& inputs,
                                  const std::function<void(cpu::BlockRunner&, size_t, size_t)>& fill) {
    cpu::Workspace workspace;
    cpu::BlockRunner block(lifespan, inputs.uniforms, workspace);
    int64_t last = inputs.step;
    auto bin = deaths_.end();
    for (size_t first = 0; first < count; first += lifespan.block_size()) {
        const size_t block_count = std::min(lifespan.block_size(), count - first);
        fill(block, first, block_count);
        block.run(block_count);
        for (size_t i = 0; i < block_count; ++i) {
            const uint32_t steps_ago =
                static_cast<uint32_t>(inputs.step) - cpu::load_bits(block.output(0) + i);
            const int64_t death =
                std::min(inputs.step - steps_ago + steps_to_death(block.output(1)[i], block.output(2)[i]),
                         immortal / 2);
            if (bin == deaths_.end() || bin->first != death)
                bin = deaths_.try_emplace(death).first;
            ++bin->second;
            last = std::max(last, death);
        }
    }
    alive_ += static_cast<uint32_t>(count);
    return last;
}

uint32_t IdAllocator::admit(const SpawnRequest& spawns, const KernelInputs& inputs) {
    advance_to(inputs.step);
    // A derived capacity has room for every spawn. An open-ended one is reached only at the engine's limit.
    uint32_t capacity_left = std::max<uint32_t>(limits::emitter_particles, count()) - count();
    if (capacity_.origin != Capacity::Origin::derived)
        capacity_left = std::min(capacity_.particles -
                                     std::min(lifespan_at_spawn_ ? alive_ : count(), capacity_.particles),
                                 max_range - count());
    const auto admitted = static_cast<uint32_t>(std::min<uint64_t>(spawns.count, capacity_left));
    dropped_ += spawns.count - admitted;
    if (admitted == 0)
        return 0;

    int64_t last_step = inputs.step + max_lifetime_steps_;
    if (lifespan_at_spawn_)
        last_step = count_deaths(
            *lifespan_at_spawn_, admitted, inputs, [&](cpu::BlockRunner& block, size_t first, size_t count) {
                cpu::fill_spawn_inputs(block, spawns.batches, next_id_, first, count, inputs, nullptr);
            });
    next_id_ += admitted;
    // Particles that cannot outlive the previous cohort join it.
    if (!cohorts_.empty() && cohorts_.back().last_step >= last_step)
        cohorts_.back().end_id = next_id_;
    else
        cohorts_.push_back({next_id_, last_step});
    return admitted;
}

void IdAllocator::adopt(const Snapshot& snapshot, const KernelInputs& inputs) {
    reset(snapshot.next_id);
    dropped_ = snapshot.dropped;
    const std::span<const uint32_t> ids = snapshot.column(0);
    const auto oldest = std::ranges::find_if(ids, [&](uint32_t id) { return next_id_ - id <= max_range; });
    if (oldest == ids.end())
        return;
    first_id_ = *oldest;

    // With a few dozen cohorts, the range shrinks gradually as the particles die.
    const cpu::CompiledKernel lifespan(program_->lifespan);
    const size_t cohort_size = snapshot.count / 64 + 1;
    for (auto begin = static_cast<size_t>(oldest - ids.begin()); begin < ids.size(); begin += cohort_size) {
        const size_t end = std::min(begin + cohort_size, ids.size());
        const int64_t last_step = count_deaths(
            lifespan, end - begin, inputs, [&](cpu::BlockRunner& block, size_t first, size_t count) {
                for (size_t i = 0; i < lifespan.inputs().size(); ++i)
                    std::memcpy(block.fill_input(i),
                                &snapshot.column(lifespan.inputs()[i].index)[begin + first], count * 4);
            });
        cohorts_.push_back({end < ids.size() ? ids[end] : next_id_, last_step});
    }
}

} // namespace mote::gpu
