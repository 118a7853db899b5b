#pragma once

#include "api/conventions.hpp"
#include "api/host_layout.hpp"
#include "exec/compiled_kernel.hpp"
#include "exec/records.hpp"
#include "runtime/vertex_data.hpp"

namespace mote {

// Converts the streams of one draw to vertices in a host's layout, in two stages. The first makes a record of
// the words that vary, for which a kernel computes those that are not already in a stream. The second puts
// the records in order and adds the constant words. Its functions are thread-safe.
class VertexEncoder {
public:
    // `attributes` describes the streams, as that of the DrawState does unless the points have been made from
    // them.
    VertexEncoder(const DrawState& state, std::span<const VertexLayout> attributes, const HostLayout& layout,
                  const Conventions& conventions);
    VertexEncoder(const VertexEncoder&) = delete;
    VertexEncoder& operator=(const VertexEncoder&) = delete;

    const HostLayout& layout() const { return layout_; }
    size_t points() const { return points_; }

    // Returns the floats that the records of this many particles need.
    size_t record_floats(size_t particles) const {
        return (particles + 3) * points_ * expansion_.source_floats;
    }
    // Makes the records of the particles from `begin`, a multiple of 4, to `end`.
    void make_records(const VertexData& vertices, std::span<const double> uniforms, size_t begin, size_t end,
                      float* records) const;
    // Writes the vertices of the particles that `indices` lists from `begin` to `end`, or of those particles
    // themselves if it is null. `buffer` is for the whole list. See cpu::expand_records for `bypasses_cache`.
    void write(const float* records, const uint32_t* indices, size_t begin, size_t end, std::byte* buffer,
               bool bypasses_cache) const;

private:
    // A word of a record is a stream, as an input of the kernel would name it, or else an output of the
    // kernel.
    struct WordSource {
        std::optional<ir::Input> stream;
        size_t output = 0;
    };

    HostLayout layout_;
    size_t points_;
    std::vector<WordSource> words_;
    cpu::RecordExpansion expansion_;
    ir::Kernel kernel_;
    std::optional<cpu::CompiledKernel> compiled_;
    bool kernel_reads_points_ = false;
};

// Finds the particles of one draw that have a size at any of their points. Its functions are thread-safe.
class VisibilityTest {
public:
    explicit VisibilityTest(const DrawState& state);
    VisibilityTest(const VisibilityTest&) = delete;
    VisibilityTest& operator=(const VisibilityTest&) = delete;

    // Sets a bit for each invisible particle, and returns whether there is any. `bits` has one for every
    // particle.
    bool find_invisible(const VertexData& vertices, uint64_t* bits) const;

private:
    ir::Kernel kernel_;
    cpu::CompiledKernel compiled_;
};

} // namespace mote
