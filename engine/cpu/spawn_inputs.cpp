#include "cpu/spawn_inputs.hpp"

#include <algorithm>
#include <cassert>

namespace mote::cpu {

void fill_spawn_inputs(BlockRunner& runner, std::span<const SpawnBatch> batches, uint32_t first_id,
                       size_t first, size_t count, const KernelInputs& inputs, const ParticleStore* parents) {
    const std::vector<ir::Input>& kernel_inputs = runner.kernel().inputs();
    assert(count <= runner.kernel().block_size());
    assert(!batches.empty() && batches.front().first <= first);
    std::array<float, max_block_size> parent_ids; // It is filled only if there are parents.
    auto batch = std::ranges::upper_bound(batches, first, {}, &SpawnBatch::first) - 1;
    for (size_t done = 0; done < count; ++batch) {
        const size_t end =
            batch + 1 == batches.end() ? count : std::min<size_t>(batch[1].first - first, count);
        const auto words = std::bit_cast<std::array<uint32_t, spawn_batch_words>>(*batch);
        if (parents != nullptr)
            fill_sequence(batch->parent_id, 0, end - done, &parent_ids[done]);
        for (size_t index = 0; index < kernel_inputs.size(); ++index) {
            if (kernel_inputs[index].bank == ir::Bank::parent || kernel_inputs[index].bank == ir::Bank::hit)
                continue;
            float* const values = runner.fill_input(index);
            const auto input = static_cast<SpawnInput>(kernel_inputs[index].index);
            if (kernel_inputs[index].bank == ir::Bank::copy)
                std::fill(values + done, values + end, inputs.nearest_copy[static_cast<size_t>(batch->copy)]);
            else if (input >= SpawnInput::number)
                fill_sequence(static_cast<uint32_t>(first + done) +
                                  (input == SpawnInput::id ? first_id : 0U - batch->first),
                              1, end - done, values + done);
            else
                fill_sequence(words[kernel_inputs[index].index], 0, end - done, values + done);
        }
        done = end;
    }
    if (parents != nullptr)
        fill_parent_inputs(runner, *parents, parent_ids.data(), count);
}

} // namespace mote::cpu
