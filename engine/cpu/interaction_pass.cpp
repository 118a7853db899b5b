#include "cpu/interaction_pass.hpp"

#include "exec/records.hpp"

#include <numeric>

namespace mote::cpu {
namespace {

using ir::Bank;
using Kind = Interaction::Kind;

void clear_streams(const Streams& streams, size_t first_stream, size_t stream_count, size_t begin,
                   size_t end) {
    for (size_t stream = first_stream; stream < first_stream + stream_count; ++stream)
        std::fill(streams[stream] + begin, streams[stream] + end, 0.F);
}

} // namespace

InteractionPass::InteractionPass(const Interaction& interaction, const EmitterKernels::OfInteraction& kernels)
    : interaction_(&interaction), probe_code_(&kernels.probe), pair_code_(&kernels.pair),
      radius_(interaction.radius), record_floats_((interaction.probe.outputs.size() + 3) / 4 * 4) {
    for (size_t i = 0; i < pair_code_->inputs().size(); ++i)
        if (const ir::Input input = pair_code_->inputs()[i]; input.bank == Bank::other)
            other_inputs_.emplace_back(i, input.index);
}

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
    particles.for_each_block(*probe_code_, inputs, [&](BlockRunner& runner, size_t first, size_t count) {
        runner.bind_outputs(streams, probed_[0] + first, probed_.stride());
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

// The kernel runs on a block of particles against one broadcast particle at a time, and accumulates in place.
void InteractionPass::sum_all_pairs(const Particles& particles) {
    const size_t count = particles.store.size(), first_sum = interaction_->first_sum;
    const std::vector<ir::Input>& inputs = pair_code_->inputs();
    particles.thread_pool.parallel_for(count, pair_code_->block_size(), [&](size_t begin, size_t end) {
        Workspace workspace;
        BlockRunner runner(*pair_code_, uniforms_, workspace);
        for (size_t first = begin; first < end; first += pair_code_->block_size()) {
            const size_t block_count = std::min(pair_code_->block_size(), end - first);
            clear_streams(particles.sums, first_sum, interaction_->sums, first, first + block_count);
            runner.bind_outputs(interaction_->sums, particles.sums[first_sum] + first,
                                particles.sums.stride());
            for (size_t i = 0; i < inputs.size(); ++i)
                runner.bind_input(i,
                                  (inputs[i].bank == Bank::sum ? particles.sums[first_sum + inputs[i].index]
                                                               : probed_[inputs[i].index]) +
                                      first);

            for (size_t other = 0; other < count; ++other) {
                for (const auto& [input, stream] : other_inputs_)
                    runner.bind_input(input, probed_[stream] + other);
                runner.run(block_count);
            }
        }
    });
}

void InteractionPass::sort_into_grid(const Particles& particles) {
    const size_t count = particles.store.size(), slots = particles.store.slots(),
                 streams = interaction_->probe.outputs.size();
    in_grid_order_.reserve(record_floats_, slots);
    records_ = record_memory_.reserve((slots + 4) * record_floats_);
    particles.thread_pool.parallel_for(count, grain, [&](size_t begin, size_t end) {
        for (size_t stream = 0; stream < streams; ++stream)
            std::transform(grid_.order() + begin, grid_.order() + end, in_grid_order_[stream] + begin,
                           [values = probed_[stream]](uint32_t i) { return values[i]; });
        const auto stream = [&](size_t word) { return in_grid_order_[std::min(word, streams - 1)] + begin; };
        for (size_t word = 0; word < record_floats_; word += 4)
            write_records({stream(word), stream(word + 1), stream(word + 2), stream(word + 3)}, end - begin,
                          records_ + begin * record_floats_ + word, record_floats_);
    });
    std::fill_n(records_ + count * record_floats_, record_floats_, std::numeric_limits<float>::quiet_NaN());
}

// Each lane is one particle of the group, and each run of the kernel adds its next few neighbours in place.
void InteractionPass::add_neighbours(BlockRunner& runner, size_t first, const NeighbourLists& lists,
                                     const Streams& others) const {
    constexpr size_t group = NeighbourLists::points, several = NeighbourLists::length_multiple;
    const std::vector<ir::Input>& inputs = pair_code_->inputs();
    clear_streams(sums_in_grid_order_, 0, interaction_->sums, first, first + group);
    runner.bind_outputs(interaction_->sums, sums_in_grid_order_[0] + first, sums_in_grid_order_.stride());
    for (size_t i = 0; i < inputs.size(); ++i) {
        const auto [bank, index] = inputs[i];
        runner.bind_input(i, bank == Bank::other
                                 ? others[index / several] + index % several * group
                                 : (bank == Bank::sum ? sums_in_grid_order_ : in_grid_order_)[index] + first);
    }
    for (size_t done = 0; done < lists.length; done += several) {
        for (size_t n = 0; n < several; ++n) {
            for (size_t word = 0; word < record_floats_; word += 4) {
                const auto to = [&](size_t i) { return others[word + i] + n * group; };
                read_records(records_ + word, record_floats_, lists.indices + done + n, lists.stride, group,
                             {to(0), to(1), to(2), to(3)});
            }
        }
        runner.run(group);
    }
}

void InteractionPass::sum_within_radius(const Particles& particles, float radius) {
    const size_t count = particles.store.size(), sums = interaction_->sums;
    grid_.build(probed_, count, particles.store.slots(), radius);
    sort_into_grid(particles);
    sums_in_grid_order_.reserve(sums, particles.store.slots());
    particles.thread_pool.parallel_for(count, max_block_size, [&](size_t begin, size_t end) {
        thread_local NeighbourLists lists;
        thread_local Streams others;
        others.reserve(record_floats_, NeighbourLists::points * NeighbourLists::length_multiple);
        Workspace workspace;
        BlockRunner runner(*pair_code_, uniforms_, workspace);
        for (size_t first = begin; first < end; first += NeighbourLists::points) {
            grid_.find_neighbours(in_grid_order_, first, lists);
            add_neighbours(runner, first, lists, others);
        }
    });

    particles.thread_pool.parallel_for(sums, count > grain ? 1 : sums, [&](size_t begin, size_t end) {
        const uint32_t* const order = grid_.order();
        for (size_t sum = begin; sum < end; ++sum) {
            float* const to = particles.sums[interaction_->first_sum + sum];
            const float* const from = sums_in_grid_order_[sum];
            for (size_t index = 0; index < count; ++index)
                to[order[index]] = from[index];
        }
    });
}

// Adds the terms of `count` pairs, in which both particles advance by one slot at a time.
void InteractionPass::add_run(const Particles& particles, BlockRunner& runner, size_t self, size_t other,
                              size_t count) const {
    static constexpr std::array<float, max_block_size> zeros{};
    const std::vector<ir::Input>& inputs = pair_code_->inputs();
    for (size_t i = 0; i < inputs.size(); ++i)
        runner.bind_input(i, inputs[i].bank == Bank::sum
                                 ? zeros.data()
                                 : probed_[inputs[i].index] + (inputs[i].bank == Bank::self ? self : other));
    runner.run(count);
    for (size_t sum = 0; sum < interaction_->sums; ++sum)
        add_to(particles.sums[interaction_->first_sum + sum] + self, runner.output(sum), count);
}

void InteractionPass::sum_by_id(const Particles& particles) {
    const size_t count = particles.store.size();
    // Ids increase with the slot index. Measuring from the first undoes their wrapping.
    const auto id_at = [ids = particles.store.column(0)](size_t slot) {
        return int64_t{load_bits(ids + slot) - load_bits(ids)};
    };
    // Returns how many of the next `length` slots have consecutive ids.
    const auto consecutive = [&](size_t first, size_t length) {
        const auto is_consecutive = [&](size_t i) {
            return id_at(first + i) - id_at(first) == static_cast<int64_t>(i);
        };
        size_t found = is_consecutive(length - 1) ? length : 1;
        while (found < length && is_consecutive(found))
            ++found;
        return found;
    };
    particles.thread_pool.parallel_for(count, grain, [&](size_t begin, size_t end) {
        clear_streams(particles.sums, interaction_->first_sum, interaction_->sums, begin, end);
        Workspace workspace;
        BlockRunner runner(*pair_code_, uniforms_, workspace);
        for (const int32_t offset : interaction_->id_offsets) {
            // The neighbour is `offset` slots away, or closer if particles in between have died.
            size_t other =
                begin - std::min(begin, static_cast<size_t>(std::max(-int64_t{offset}, int64_t{0})));
            for (size_t self = begin; self < end && other < count;) {
                if (const int64_t excess = id_at(other) - id_at(self) - offset; excess != 0) {
                    ++(excess < 0 ? other : self);
                    continue;
                }
                const size_t limit = std::min({pair_code_->block_size(), end - self, count - other});
                const size_t length = std::min(consecutive(self, limit), consecutive(other, limit));
                add_run(particles, runner, self, other, length);
                self += length, other += length;
            }
        }
    });
}

} // namespace mote::cpu
