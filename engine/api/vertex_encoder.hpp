#pragma once

#include "api/host_layout.hpp"
#include "cpu/compiled_kernel.hpp"
#include "runtime/vertex_data.hpp"

namespace mote {

// Converts the streams of one draw to vertices in a host's layout. A kernel computes the words that are not
// already in a stream, and SIMD code interleaves them. Its functions are thread-safe.
class VertexEncoder {
public:
    // `attributes` and `constants` describe the streams, as those of a DrawState do.
    VertexEncoder(std::span<const VertexLayout> attributes, std::span<const float> constants, size_t points,
                  const HostLayout& layout);
    VertexEncoder(const VertexEncoder&) = delete;
    VertexEncoder& operator=(const VertexEncoder&) = delete;

    const HostLayout& layout() const { return layout_; }
    size_t points() const { return points_; }

    // Writes every point of `count` particles to `buffer`, in ascending order of address. They are the
    // particles that `indices` lists from its element `first` on, or if it is null, those from `first` on.
    // See cpu::stream_bytes for `bypasses_cache`.
    void encode(const VertexData& vertices, const uint32_t* indices, size_t first, size_t count,
                std::byte* buffer, bool bypasses_cache) const;

private:
    // Four consecutive words of a vertex.
    struct Group {
        size_t first_word;
        std::optional<std::array<float, 4>> constant = {};
        // Each word is a stream, as an input of the kernel names it, or else an output of the kernel.
        std::array<std::optional<ir::Input>, 4> streams = {};
        std::array<size_t, 4> outputs = {};
    };

    VertexData gather(const VertexData& vertices, std::span<const uint32_t> indices) const;
    void interleave(cpu::BlockRunner& runner, const VertexData& vertices, size_t count, float* words) const;

    HostLayout layout_;
    size_t points_;
    size_t record_words_; // Those of a vertex, or one group if that is more.
    std::vector<uint32_t> used_streams_;
    bool kernel_reads_points_ = false;
    std::vector<Group> groups_;
    ir::Kernel kernel_;
    std::optional<cpu::CompiledKernel> compiled_;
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
