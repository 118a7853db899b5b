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

    // Writes every point of the particles from `begin` to `end`. Particle i becomes primitive number
    // `places[i]` of the buffer, unless that is cpu::no_place, or number i if `places` is null.
    void encode(const VertexData& vertices, size_t begin, size_t end, const uint32_t* places,
                std::byte* buffer) const;

private:
    struct Group {
        uint32_t offset; // Bytes.
        std::optional<std::array<float, 4>> constant = {};
        // Each word is a stream, as an input of the kernel names it, or else an output of the kernel.
        std::array<std::optional<ir::Input>, 4> streams = {};
        std::array<size_t, 4> outputs = {};
    };

    HostLayout layout_;
    size_t points_;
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

    // Sets a bit for each invisible particle, and returns their number. `bits` has a bit for every particle.
    size_t find_invisible(const VertexData& vertices, uint64_t* bits) const;

private:
    ir::Kernel kernel_;
    cpu::CompiledKernel compiled_;
};

} // namespace mote
