#pragma once

#include "compiler/program.hpp"
#include "gpu/texture_pass.hpp"

namespace mote::gpu {

// The GLSL 3.30 that is generated for an emitter on `pingpong` or `stateless`.
class IndexedSources {
public:
    IndexedSources(const EmitterProgram& program, Backend backend) : program_(&program), backend_(backend) {}

    Backend backend() const { return backend_; }
    // Words from one spawn batch to the next.
    size_t batch_stride() const;
    // Returns the first layer of an interaction's sums, or the number of layers if it is past the last.
    size_t sums_layer(size_t interaction) const;

    // These five are only for `pingpong`.
    PassSources spawn() const;
    PassSources step() const;
    PassSources move() const;
    PassSources probe(const Interaction& interaction) const;
    PassSources links(const Interaction& interaction) const;

    PassSources state() const;
    PassSources count() const;
    PassSources keys(const Draw& draw) const;
    static PassSources sort_round();
    std::string vertex_source(const Draw& draw) const; // See VertexSource::glsl.

    // Returns all the fragment shaders, each with a title.
    std::vector<std::pair<std::string, std::string>> all() const;

private:
    std::string expand(const char* file, const ir::Kernel* kernel, const std::string& constants) const;

    const EmitterProgram* program_;
    Backend backend_;
};

} // namespace mote::gpu
