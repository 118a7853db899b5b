#include "gpu/sorter.hpp"

#include "gl/shader_source.hpp"

#include <bit>

namespace mote::gpu {

Sorter::Sorter(gl::ProgramCache& cache)
    : within_tiles_(cache, gl::shader_source("compute/sort_tile.comp")),
      across_tiles_(cache, gl::shader_source("compute/sort_merge.comp")) {}

void Sorter::sort(uint32_t most) {
    constexpr uint32_t tile = 2 * group_size;
    const uint32_t tiles = (most + tile - 1) / tile, padded = std::bit_ceil(most);
    within_tiles_.use().set("first_run", 2);
    ComputePass::dispatch(tiles);
    for (uint32_t run = 2 * tile; run <= padded; run *= 2) {
        for (uint32_t distance = run / 2; distance >= tile; distance /= 2) {
            across_tiles_.use().set("run", run).set("reach", distance);
            ComputePass::dispatch(padded / tile);
        }
        within_tiles_.use().set("first_run", run);
        ComputePass::dispatch(tiles);
    }
}

} // namespace mote::gpu
