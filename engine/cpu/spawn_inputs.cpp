#include "cpu/spawn_inputs.hpp"

#include "cpu/particle_store.hpp"

#include <algorithm>

namespace mote::cpu {

void fill_spawn_inputs(BlockRunner& block, std::span<const SpawnBatch> batches, uint32_t first_id,
                       size_t first, size_t count, const KernelInputs& inputs) {
    const std::vector<ir::Input>& wanted = block.routine().inputs();
    auto batch = std::ranges::upper_bound(batches, first, {}, &SpawnBatch::first) - 1;
    for (size_t done = 0; done < count; ++batch) {
        const size_t end =
            batch + 1 == batches.end() ? count : std::min<size_t>(batch[1].first - first, count);
        const auto words = std::bit_cast<std::array<uint32_t, spawn_batch_words>>(*batch);
        for (size_t index = 0; index < wanted.size(); ++index) {
            float* const values = block.fill_input(index);
            const auto which = static_cast<SpawnInput>(wanted[index].index);
            if (wanted[index].bank == ir::Bank::copy)
                std::fill(values + done, values + end, inputs.nearest_copy[static_cast<size_t>(batch->copy)]);
            else if (which >= SpawnInput::number)
                count_up(static_cast<uint32_t>(first + done) +
                             (which == SpawnInput::id ? first_id : 0U - batch->first),
                         1, end - done, values + done);
            else
                count_up(words[wanted[index].index], 0, end - done, values + done);
        }
        done = end;
    }
}

} // namespace mote::cpu
