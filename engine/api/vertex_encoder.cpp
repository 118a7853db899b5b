#include "api/vertex_encoder.hpp"

#include "cpu/records.hpp"
#include "ir/evaluate.hpp"
#include "ir/math.hpp"

#include <bit>

namespace mote {
namespace {

constexpr size_t max_vertex_words = cpu::max_record_bytes / 4;

// The kernels here read stream i as input i of Bank::attribute. In Bank::strip, input i is the stream that is
// i plus the number of the current point.
const float* stream_of(const VertexData& vertices, ir::Input input, size_t point) {
    return vertices.streams + (input.index + (input.bank == ir::Bank::strip ? point : 0)) * vertices.stride;
}

void bind_streams(cpu::BlockRunner& runner, const VertexData& vertices, size_t first, size_t point) {
    const std::vector<ir::Input>& inputs = runner.kernel().inputs();
    for (size_t i = 0; i < inputs.size(); ++i)
        runner.bind_input(i, stream_of(vertices, inputs[i], point) + first);
}

// Traces the bits of a component as a float.
ir::Word trace_component(ComponentSource source, std::span<const float> constants) {
    using Kind = ComponentSource::Kind;
    if (source.kind == Kind::constant)
        return std::bit_cast<uint32_t>(constants[source.index]);
    const ir::Word word = ir::Recorded{ir::graph().input(
        ir::Type::word, {source.kind == Kind::points ? ir::Bank::strip : ir::Bank::attribute, source.index})};
    if (source.kind != Kind::low_half && source.kind != Kind::high_half)
        return word;
    // This matches ir::unpack_channel.
    return real_bits(from_bits((source.kind == Kind::low_half ? word << 13 : word >> 3) & 0x1FFFE000U) *
                     0x1p80);
}

ir::Word trace_format(ir::Word bits, mote_format format, size_t component) {
    if (format == MOTE_FORMAT_FLOAT32)
        return bits;
    if (format == MOTE_FORMAT_FLOAT16)
        return to_half(from_bits(bits));
    const ir::Float value = saturate(from_bits(bits));
    return to_word((format == MOTE_FORMAT_SRGB8 && component < 3 ? to_srgb(value) : value) * 255 + 0.5);
}

// Traces each word of a vertex.
std::vector<ir::Word> trace_vertex(std::span<const VertexLayout> attributes, std::span<const float> constants,
                                   const HostLayout& layout) {
    static_assert(std::endian::native == std::endian::little);
    std::vector<ir::Word> words(layout.stride() / 4);
    for (const HostLayout::Element& element : layout.elements()) {
        const auto attribute = std::ranges::find(attributes, element.attribute, &VertexLayout::attribute);
        for (size_t i = 0; attribute != attributes.end() && i < attribute->components.size(); ++i) {
            const size_t byte = element.offset + i * element.component_bytes();
            ir::Word part =
                trace_format(trace_component(attribute->components[i], constants), element.format, i);
            part = byte % 4 == 0 ? part : part << static_cast<int>(byte % 4 * 8);
            ir::Word& word = words[byte / 4];
            word = ir::graph().is_constant(word.ref, 0) ? part : word ^ part;
        }
    }
    return words;
}

ir::Kernel trace_visibility(const DrawState& state) {
    ir::Graph graph;
    const ir::Tracing tracing(graph);
    const VertexLayout* const size = state.find(VertexAttribute::size);
    ir::Flag is_visible(size == nullptr);
    for (uint32_t point = 0; size != nullptr && point < state.points; ++point) {
        const auto side = [&](size_t component) {
            ComponentSource source = size->components[component];
            if (source.kind == ComponentSource::Kind::points)
                source = {ComponentSource::Kind::stream, source.index + point};
            return from_bits(trace_component(source, state.constants));
        };
        is_visible = is_visible || (side(0) > 0 && abs(side(1)) > 0);
    }
    return make_kernel(graph, std::array{is_visible.ref});
}

} // namespace

VertexEncoder::VertexEncoder(std::span<const VertexLayout> attributes, std::span<const float> constants,
                             size_t points, const HostLayout& layout)
    : layout_(layout), points_(points) {
    ir::Graph graph;
    const ir::Tracing tracing(graph);
    const std::vector<ir::Word> words = trace_vertex(attributes, constants, layout);
    const size_t width = std::min<size_t>(words.size(), 4);
    std::vector<ir::Ref> outputs;
    for (size_t next = 0; next < words.size(); next += 4) {
        const size_t first =
            std::min(next, words.size() - width); // The last group may overlap the one before.
        const auto own = std::span(words).subspan(first, width);
        Group& group = groups_.emplace_back(Group{static_cast<uint32_t>(first * 4)});
        if (std::ranges::all_of(own, [&](ir::Word word) { return graph.is_constant(word.ref); })) {
            std::ranges::transform(own, group.constant.emplace().begin(), [&](ir::Word word) {
                return std::bit_cast<float>(to_bits(ir::Type::word, graph[word.ref].value));
            });
            continue;
        }
        for (size_t i = 0; i < width; ++i) {
            if (const ir::Instruction instruction = graph[own[i].ref]; instruction.op == ir::Op::input) {
                group.streams.at(i) = instruction.input;
            } else {
                group.outputs.at(i) = outputs.size();
                outputs.push_back(own[i].ref);
            }
        }
    }
    kernel_ = make_kernel(graph, outputs);
    compiled_.emplace(kernel_);
}

void VertexEncoder::encode(const VertexData& vertices, size_t begin, size_t end, const uint32_t* places,
                           std::byte* buffer) const {
    cpu::Workspace workspace;
    cpu::BlockRunner runner(compiled_.value(), {}, workspace);
    const size_t stride = layout_.stride(), block = runner.kernel().block_size();
    const auto width = static_cast<uint16_t>(std::min<size_t>(stride / 4, 4));
    std::array<cpu::WordGroup, max_vertex_words / 4> bound;
    for (size_t first = begin; first < end; first += block) {
        const size_t count = std::min(block, end - first);
        std::byte* const records = places != nullptr ? buffer : buffer + first * points_ * stride;
        for (size_t point = 0; point < points_; ++point) {
            bind_streams(runner, vertices, first, point);
            runner.run(count);
            for (size_t index = 0; index < groups_.size(); ++index) {
                const auto& [offset, constant, streams, outputs] = groups_[index];
                bound[index] = {{constant ? constant->data() : nullptr}, offset, width, constant.has_value()};
                for (size_t i = 0; !constant && i < width; ++i) {
                    const std::optional<ir::Input>& stream = streams[i];
                    bound[index].streams[i] =
                        stream ? stream_of(vertices, *stream, point) + first : runner.output(outputs[i]);
                }
            }
            cpu::write_records({bound.data(), groups_.size()}, count,
                               places != nullptr ? places + first : nullptr, records + point * stride,
                               points_ * stride);
        }
    }
}

VisibilityTest::VisibilityTest(const DrawState& state)
    : kernel_(trace_visibility(state)), compiled_(kernel_) {}

size_t VisibilityTest::find_invisible(const VertexData& vertices, uint64_t* bits) const {
    cpu::Workspace workspace;
    cpu::BlockRunner runner(compiled_, {}, workspace);
    size_t invisible = 0;
    for (size_t first = 0; first < vertices.count; first += compiled_.block_size()) {
        const size_t count = std::min(compiled_.block_size(), vertices.count - first);
        const std::span words(bits + first / 64, (count + 63) / 64);
        bind_streams(runner, vertices, first, 0);
        runner.run(count);
        if (!cpu::false_flags_to_bits(runner.output(0), count, words.data()))
            std::ranges::fill(words, 0);
        else
            for (const uint64_t word : words)
                invisible += static_cast<size_t>(std::popcount(word));
    }
    return invisible;
}

} // namespace mote
