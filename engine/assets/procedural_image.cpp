#include "assets/procedural_image.hpp"

#include "exec/compiled_kernel.hpp"
#include "exec/records.hpp"

#include <cstring>

namespace mote {
namespace {

// The kernel's inputs are the column and the row, and its outputs are the two words of a texel.
ir::Kernel trace_layer(int side, int layer, const TexelTracer& trace) {
    ir::Graph graph;
    const ir::Tracing tracing(graph);
    const auto centre = [&](ir::Bank bank) {
        return (2 * to_real(ir::Recorded{graph.input(ir::Type::word, {bank, 0})}) + 1) / side - 1;
    };
    const ir::Float x = centre(ir::Bank::self), y = centre(ir::Bank::other);
    const auto [r, g, b, a] = trace(layer, x, y);
    return make_kernel(
        graph, std::array{(to_half(r) ^ (to_half(g) << 16)).ref, (to_half(b) ^ (to_half(a) << 16)).ref});
}

void rasterize(const ir::Kernel& source, size_t side, uint16_t* texels) {
    const cpu::CompiledKernel kernel(source, {}, ir::Bank::other);
    cpu::Workspace workspace;
    cpu::BlockRunner runner(kernel, {}, workspace);
    const size_t count = std::min(side, kernel.block_size());
    assert(side % count == 0);
    std::array<float, 2 * cpu::max_block_size + 4> words{};
    for (size_t first = 0; first < side * side; first += count) {
        for (size_t i = 0; i < kernel.inputs().size(); ++i) {
            const bool is_column = kernel.inputs()[i].bank == ir::Bank::self;
            cpu::fill_sequence(static_cast<uint32_t>(is_column ? first % side : first / side), 1,
                               is_column ? count : 1, runner.fill_input(i));
        }
        runner.run(count);
        cpu::write_records({runner.output(0), runner.output(1), runner.output(0), runner.output(0)}, count,
                           words.data(), 2);
        std::memcpy(texels + 4 * first, words.data(), 2 * sizeof(float) * count);
    }
}

} // namespace

Image procedural_image(int side, int layers, TexelTracer trace) {
    return Image::deferred(side, side * layers, [side, layers, trace = std::move(trace)] {
        const auto length = static_cast<size_t>(side), layer_size = 4 * length * length;
        Image::Texels texels(layer_size * static_cast<size_t>(layers));
        for (int layer = 0; layer < layers; ++layer)
            rasterize(trace_layer(side, layer, trace), length,
                      &texels[layer_size * static_cast<size_t>(layer)]);
        return texels;
    });
}

ir::Float lattice_hash(ir::Word x, ir::Word y, uint32_t seed) {
    ir::Word bits = (x * 0x9e3779b1U) ^ ((y * 0x85ebca77U) ^ (seed * 0xc2b2ae3dU));
    bits = (bits ^ (bits >> 15)) * 0x2c1b3c6dU;
    return to_real((bits ^ (bits >> 13)) & 0xffffU) * (1.0 / 65535);
}

ir::Float value_noise(ir::Float x, ir::Float y, uint32_t seed) {
    const auto ease = [](ir::Float t) { return t * t * (3 - 2 * t); };
    const ir::Float left = floor(x), bottom = floor(y), u = ease(x - left), v = ease(y - bottom);
    const ir::Word i = to_word(left), j = to_word(bottom);
    const auto row = [&](ir::Word at) {
        return mix(lattice_hash(i, at, seed), lattice_hash(i + 1U, at, seed), u);
    };
    return mix(row(j), row(j + 1U), v);
}

} // namespace mote
