#pragma once

#include "compiler/program.hpp"
#include "gpu/texture_pass.hpp"

namespace mote::gpu {

// The GLSL 3.30 that is generated for an emitter on `pingpong` or `stateless`.
class IndexedSources {
public:
    IndexedSources(const EmitterProgram& program, Backend backend) : program_(&program), backend_(backend) {}

    Backend backend() const { return backend_; }
    // Words from one batch of births to the next.
    size_t batch_stride() const;
    // The layer at which an interaction's sums start; past the last interaction, the number of layers.
    size_t sums_layer(size_t interaction) const;

    // For `pingpong` alone.
    PassSources spawn() const;
    PassSources step() const;
    PassSources move() const;
    PassSources probe(const Interaction& interaction) const;
    PassSources links(const Interaction& interaction) const;

    PassSources state() const;
    PassSources keys(const Draw& draw) const;
    static PassSources sort_round();
    std::string records(const Draw& draw) const; // As DeviceRecords::glsl.

    // All the fragment shaders, each with its title.
    std::vector<std::pair<std::string, std::string>> all() const;

private:
    std::string expand(const char* file, const ir::Kernel* kernel, const std::string& constants) const;

    const EmitterProgram* program_;
    Backend backend_;
};

} // namespace mote::gpu
