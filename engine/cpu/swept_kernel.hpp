#pragma once

#include "exec/compiled_kernel.hpp"
#include "exec/streams.hpp"
#include "runtime/level.hpp"

#include <list>

namespace mote::cpu {

// A spawn or step kernel, cut at its sweeps (see ir/sweep.hpp) so that each part is straight-line code. A
// stage computes the operands of the sweeps that depend only on earlier stages. The last part computes the
// kernel's outputs. Each part reads the results of sweeps from Bank::hit, and recomputes whatever else it
// needs.
class SweptKernel {
public:
    struct Sweep {
        size_t number;     // See Bank::hit.
        uint32_t geometry; // A mesh's index in the table.
    };
    // Its kernel has eight outputs for each sweep.
    struct Stage {
        Stage(ir::Kernel operands, std::vector<Sweep> own)
            : source(std::move(operands)), kernel(source), sweeps(std::move(own)) {}

        ir::Kernel source;
        CompiledKernel kernel;
        std::vector<Sweep> sweeps;
    };

    // The source must outlive this. Its sweeps of the depth buffer all miss.
    SweptKernel(const ir::Kernel& source, std::span<const Destination> destinations);
    SweptKernel(const SweptKernel&) = delete;
    SweptKernel& operator=(const SweptKernel&) = delete;

    const CompiledKernel& last() const { return last_; }
    size_t sweeps() const { return sweeps_; }
    // The host's sweeps have the first numbers, and depend on no others.
    const Stage* host_stage() const { return host_stage_.get(); }
    size_t host_sweeps() const { return host_stage_ ? host_stage_->sweeps.size() : 0; }
    size_t block_size() const { return block_size_; } // It suits every part.

    // Sweeps the meshes for a block, and then binds Bank::hit for the runner of `last()`. `bind` binds a
    // runner's other inputs. `host_hits` has the host's results, and the block starts at its element `first`.
    void sweep_block(BlockRunner& runner, size_t count, std::span<const double> uniforms,
                     const std::function<void(BlockRunner&)>& bind, const Streams& host_hits,
                     size_t first) const;

private:
    const ir::Kernel& split(const ir::Kernel& source);

    size_t sweeps_ = 0, block_size_ = max_block_size;
    ir::LookupTable table_;
    std::unique_ptr<const Stage> host_stage_;
    std::list<Stage> mesh_stages_;
    ir::Kernel last_source_;
    CompiledKernel last_;
};

} // namespace mote::cpu
