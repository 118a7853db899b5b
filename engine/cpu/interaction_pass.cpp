#include "cpu/interaction_pass.hpp"

#include <numeric>

namespace mote::cpu {
namespace {

using ir::Bank;
using Kind = Interaction::Kind;

// For all pairs, the kernel runs on a block of particles against one broadcast particle at a time, and
// accumulates in place.
CompiledKernel compile_pair_kernel(const Interaction& interaction) {
    if (interaction.kind != Kind::all_pairs)
        return CompiledKernel(interaction.pair_kernel);
    std::vector<Destination> in_place;
    for (uint32_t i = 0; i < interaction.sums; ++i)
        in_place.push_back({true, ir::Input{Bank::sum, i}});
    return CompiledKernel(interaction.pair_kernel, in_place, Bank::other);
}

// Buffers pairs until they fill a block, runs the pair kernel on them, and adds each result to its particle's
// sums.
class PairBuffer {
public:
    PairBuffer(const CompiledKernel& pair_kernel, std::span<const double> uniforms, const Streams& probed,
               const Streams& sums, size_t first_sum, size_t sum_count)
        : pair_code_(pair_kernel), runner_(pair_kernel, uniforms, workspace_), probed_(probed), sums_(sums),
          first_sum_(first_sum), sum_count_(sum_count) {
        static constexpr std::array<float, max_block_size> zeros{};
        for (size_t i = 0; i < pair_kernel.inputs().size(); ++i)
            runner_.bind_input(i, zeros.data());
    }
    ~PairBuffer() { flush(); }
    PairBuffer(const PairBuffer&) = delete;
    PairBuffer& operator=(const PairBuffer&) = delete;

    // Takes the condition as an argument, which keeps an unpredictable branch out of the neighbour search.
    void add_if(bool condition, uint32_t self, uint32_t other) {
        self_indices_[count_] = self;
        other_indices_[count_] = other;
        count_ += condition ? 1 : 0;
        if (count_ == pair_code_.block_size())
            flush();
    }

private:
    void flush() {
        for (size_t i = 0; i < pair_code_.inputs().size(); ++i) {
            const ir::Input input = pair_code_.inputs()[i];
            if (input.bank == Bank::sum)
                continue;
            const uint32_t* const indices =
                (input.bank == Bank::self ? self_indices_ : other_indices_).data();
            std::transform(indices, indices + count_, runner_.fill_input(i),
                           [values = probed_[input.index]](uint32_t index) { return values[index]; });
        }
        runner_.run(count_);
        for (size_t sum = 0; sum < sum_count_; ++sum) {
            float* const totals = sums_[first_sum_ + sum];
            const float* const terms = runner_.output(sum);
            for (size_t i = 0; i < count_; ++i)
                totals[self_indices_[i]] += terms[i];
        }
        count_ = 0;
    }

    const CompiledKernel& pair_code_;
    Workspace workspace_;
    BlockRunner runner_;
    const Streams &probed_, &sums_;
    size_t first_sum_, sum_count_;
    std::array<uint32_t, max_block_size> self_indices_{}, other_indices_{};
    size_t count_ = 0;
};

void clear_streams(const Streams& streams, size_t first_stream, size_t stream_count, size_t begin,
                   size_t end) {
    for (size_t stream = first_stream; stream < first_stream + stream_count; ++stream)
        std::fill(streams[stream] + begin, streams[stream] + end, 0.F);
}

} // namespace

InteractionPass::InteractionPass(const Interaction& interaction)
    : interaction_(&interaction), probe_code_(interaction.probe, to_arrays(interaction.probe)),
      pair_code_(compile_pair_kernel(interaction)), radius_(interaction.radius) {}

void InteractionPass::run(const Particles& particles, const KernelInputs& inputs) {
    run_probe(particles, inputs);
    uniforms_ = inputs.uniforms;
    radius_.run(inputs.uniforms);
    // clang-format off
    switch (interaction_->kind) {
    case Kind::total: return sum_total(particles);
    case Kind::all_pairs: return sum_all_pairs(particles);
    case Kind::within_radius: return sum_within_radius(particles, static_cast<float>(radius_.output(0)));
    case Kind::by_id: return sum_by_id(particles);
    }
    // clang-format on
}

void InteractionPass::run_probe(const Particles& particles, const KernelInputs& inputs) {
    const size_t streams = interaction_->probe.outputs.size();
    probed_.reserve(streams, particles.store.slots());
    particles.for_each_block(probe_code_, inputs, [&](BlockRunner& runner, size_t first, size_t count) {
        for (size_t i = 0; i < streams; ++i)
            runner.bind_output(i, probed_[i] + first);
        runner.run(count);
    });
}

void InteractionPass::sum_total(const Particles& particles) {
    const size_t count = particles.store.size();
    particles.thread_pool.parallel_for(
        interaction_->sums, count > grain ? 1 : interaction_->sums, [&](size_t begin, size_t end) {
            for (size_t sum = begin; sum < end; ++sum) {
                const double total = std::accumulate(probed_[sum], probed_[sum] + count, 0.0);
                std::fill_n(particles.sums[interaction_->first_sum + sum], count, static_cast<float>(total));
            }
        });
}

void InteractionPass::sum_all_pairs(const Particles& particles) {
    const size_t count = particles.store.size(), first_sum = interaction_->first_sum;
    const std::vector<ir::Input>& inputs = pair_code_.inputs();
    particles.thread_pool.parallel_for(count, pair_code_.block_size(), [&](size_t begin, size_t end) {
        Workspace workspace;
        BlockRunner runner(pair_code_, uniforms_, workspace);
        for (size_t first = begin; first < end; first += pair_code_.block_size()) {
            const size_t block_count = std::min(pair_code_.block_size(), end - first);
            clear_streams(particles.sums, first_sum, interaction_->sums, first, first + block_count);
            for (size_t sum = 0; sum < interaction_->sums; ++sum)
                runner.bind_output(sum, particles.sums[first_sum + sum] + first);
            for (size_t i = 0; i < inputs.size(); ++i)
                runner.bind_input(i,
                                  (inputs[i].bank == Bank::sum ? particles.sums[first_sum + inputs[i].index]
                                                               : probed_[inputs[i].index]) +
                                      first);

            for (size_t other = 0; other < count; ++other) {
                for (size_t i = 0; i < inputs.size(); ++i)
                    if (inputs[i].bank == Bank::other)
                        runner.bind_input(i, probed_[inputs[i].index] + other);
                runner.run(block_count);
            }
        }
    });
}

void InteractionPass::sum_within_radius(const Particles& particles, float radius) {
    const size_t count = particles.store.size(), slots = particles.store.slots(),
                 streams = interaction_->probe.outputs.size();
    const size_t sums = interaction_->sums;
    grid_.build(probed_, count, slots, radius);
    in_grid_order_.reserve(streams, slots);
    sums_in_grid_order_.reserve(sums, slots);
    const uint32_t* const order = grid_.order();
    particles.thread_pool.parallel_for(streams, count > grain ? 1 : streams, [&](size_t begin, size_t end) {
        for (size_t stream = begin; stream < end; ++stream)
            std::transform(order, order + count, in_grid_order_[stream],
                           [values = probed_[stream]](uint32_t i) { return values[i]; });
    });

    // The pair kernel does the exact radius test, so this filter only has to be conservative.
    const float max_distance_squared = radius * radius * 1.0001F;
    particles.thread_pool.parallel_for(count, max_block_size, [&](size_t begin, size_t end) {
        clear_streams(sums_in_grid_order_, 0, sums, begin, end);
        const float *const x = in_grid_order_[0], *const y = in_grid_order_[1], *const z = in_grid_order_[2];
        PairBuffer pairs(pair_code_, uniforms_, in_grid_order_, sums_in_grid_order_, 0, sums);
        for (auto self = static_cast<uint32_t>(begin); self < end; ++self) {
            grid_.for_candidates(self, [&, self_x = x[self], self_y = y[self],
                                        self_z = z[self]](uint32_t first, uint32_t last) {
                for (uint32_t other = first; other < last; ++other) {
                    const float dx = x[other] - self_x, dy = y[other] - self_y, dz = z[other] - self_z;
                    pairs.add_if(dx * dx + dy * dy + dz * dz <= max_distance_squared, self, other);
                }
            });
        }
    });

    particles.thread_pool.parallel_for(sums, count > grain ? 1 : sums, [&](size_t begin, size_t end) {
        for (size_t sum = begin; sum < end; ++sum)
            for (size_t index = 0; index < count; ++index)
                particles.sums[interaction_->first_sum + sum][order[index]] = sums_in_grid_order_[sum][index];
    });
}

void InteractionPass::sum_by_id(const Particles& particles) {
    const auto count = static_cast<int64_t>(particles.store.size());
    const float* const ids = particles.store.column(0);
    particles.thread_pool.parallel_for(particles.store.size(), max_block_size, [&](size_t begin, size_t end) {
        clear_streams(particles.sums, interaction_->first_sum, interaction_->sums, begin, end);
        PairBuffer pairs(pair_code_, uniforms_, probed_, particles.sums, interaction_->first_sum,
                         interaction_->sums);
        // Looping over offsets first makes the pairs in a block belong to different particles, so their
        // additions are independent.
        for (const int32_t offset : interaction_->id_offsets) {
            for (auto self = static_cast<int64_t>(begin); self < static_cast<int64_t>(end); ++self) {
                // Ids increase with the slot index. The neighbour is therefore `offset` slots away, or closer
                // if particles in between have died.
                const auto id_offset = [&](const float& id) {
                    return static_cast<int32_t>(load_bits(&id) - load_bits(ids + self));
                };
                const float* other = ids + std::clamp<int64_t>(self + offset, 0, count - 1);
                if (id_offset(*other) != offset)
                    other = std::partition_point(std::min(other, ids + self), std::max(other, ids + self),
                                                 [&](const float& id) { return id_offset(id) < offset; });
                pairs.add_if(id_offset(*other) == offset, static_cast<uint32_t>(self),
                             static_cast<uint32_t>(other - ids));
            }
        }
    });
}

} // namespace mote::cpu
