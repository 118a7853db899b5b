#include "api/vertex_encoder.hpp"

#include "compiler/tracing/draws.hpp"
#include "ir/evaluate.hpp"
#include "ir/math.hpp"

#include <bit>

namespace mote {
namespace {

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

bool is_packed(ComponentSource source) {
    return source.kind == ComponentSource::Kind::low_half || source.kind == ComponentSource::Kind::high_half;
}

ir::Word trace_stream(ComponentSource source) {
    return ir::Recorded{ir::graph().input(
        ir::Type::word, {source.kind == ComponentSource::Kind::points ? ir::Bank::strip : ir::Bank::attribute,
                         source.index})};
}

// Traces the bits of a component as a float.
ir::Word trace_component(ComponentSource source, std::span<const float> constants) {
    if (source.kind == ComponentSource::Kind::constant)
        return std::bit_cast<uint32_t>(constants[source.index]);
    const ir::Word word = trace_stream(source);
    if (!is_packed(source))
        return word;
    // This matches ir::unpack_channel.
    const ir::Word aligned = source.kind == ComponentSource::Kind::low_half ? word << 13 : word >> 3;
    return real_bits(from_bits(aligned & 0x1FFFE000U) * 0x1p80);
}

// Traces the bits of a component times a factor, in a format. `index` is its place in its attribute.
ir::Word trace_format(ComponentSource source, std::span<const float> constants, ir::Float factor,
                      mote_format format, size_t index) {
    const bool is_scaled = constant_value(factor) != 1.0;
    if (format == MOTE_FORMAT_FLOAT16 && is_packed(source) && !is_scaled) {
        // A packed channel is a half float if its top bit is set, and otherwise is under 2^-15. Under 2^-14
        // the result is only approximate, because a packed channel is never subnormal.
        const ir::Word both = trace_stream(source), top_bits = both & 0x80008000U,
                       halves = both & (top_bits - (top_bits >> 15));
        return source.kind == ComponentSource::Kind::low_half ? halves & 0xFFFFU : halves >> 16;
    }
    ir::Word bits = trace_component(source, constants);
    bits = is_scaled ? real_bits(from_bits(bits) * factor) : bits;
    if (format == MOTE_FORMAT_FLOAT32)
        return bits;
    if (format == MOTE_FORMAT_FLOAT16)
        return to_half(from_bits(bits));
    const ir::Float value = saturate(from_bits(bits));
    return to_word((format == MOTE_FORMAT_SRGB8 && index < 3 ? to_srgb(value) : value) * 255 + 0.5);
}

// Returns which of an attribute's components gives the host's component `index`, and the factor between them.
std::pair<size_t, ir::Float> host_component(const DrawState& state, VertexAttribute attribute, size_t index,
                                            const Conventions& conventions) {
    using enum VertexAttribute;
    const double units = conventions.units();
    // A mesh's Z axis is the cross product of the other two, so a mirror must reverse one of them.
    const double mirror = state.mesh && conventions.is_mirrored() ? -1 : 1;
    if (attribute == color) // The streams of a material lack the instance's tint.
        return {index, state.pixel_stage ? tint_factors(state)[index] : ir::Float(1)};
    if (attribute == size || attribute == distortion)
        return {index, units * (attribute == size && index == 1 ? mirror : 1)};
    if (attribute != position && attribute != up && attribute != right && attribute != forward)
        return {index, 1};
    const auto [axis, sign] = conventions.source_of(index);
    const bool is_length = attribute == position || attribute == forward ||
                           (attribute == up && state.facing == Facing::velocity && !state.mesh);
    return {axis, sign * (is_length ? units : 1) * (attribute == up ? mirror : 1)};
}

// Traces each word of a vertex.
std::vector<ir::Word> trace_vertex(const DrawState& state, std::span<const VertexLayout> attributes,
                                   const HostLayout& layout, const Conventions& conventions) {
    static_assert(std::endian::native == std::endian::little);
    std::vector<ir::Word> words(layout.stride() / 4);
    for (const HostLayout::Element& element : layout.elements()) {
        const auto attribute = std::ranges::find(attributes, element.attribute, &VertexLayout::attribute);
        for (size_t i = 0; attribute != attributes.end() && i < attribute->components.size(); ++i) {
            const size_t byte = element.offset + i * element.component_bytes();
            const auto [component, factor] = host_component(state, element.attribute, i, conventions);
            ir::Word part =
                trace_format(attribute->components[component], state.constants, factor, element.format, i);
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

VertexEncoder::VertexEncoder(const DrawState& state, std::span<const VertexLayout> attributes,
                             const HostLayout& layout, const Conventions& conventions)
    : layout_(layout), points_(state.points), expansion_{layout.stride()} {
    static_assert(HostLayout::max_stride <= 16 * cpu::RecordExpansion::max_groups);
    ir::Graph graph;
    const ir::Tracing tracing(graph);
    std::vector<ir::Word> words = trace_vertex(state, attributes, layout, conventions);
    words.resize(std::max<size_t>(words.size(), 4));
    std::vector<ir::Ref> outputs;
    for (size_t group = 0; 4 * group < words.size(); ++group) {
        const auto own = std::span(words).subspan(std::min(4 * group, words.size() - 4), 4);
        if (std::ranges::all_of(own, [&](ir::Word word) { return graph.is_constant(word.ref); })) {
            std::ranges::transform(own, expansion_.constants.at(group).begin(), [&](ir::Word word) {
                return std::bit_cast<float>(to_bits(ir::Type::word, graph[word.ref].value));
            });
            continue;
        }
        expansion_.sources.at(group) = static_cast<uint8_t>(words_.size());
        for (const ir::Word word : own) {
            const ir::Instruction instruction = graph[word.ref];
            words_.push_back(
                {instruction.op == ir::Op::input ? std::optional(instruction.input) : std::nullopt,
                 outputs.size()});
            if (!words_.back().stream)
                outputs.push_back(word.ref);
        }
    }
    expansion_.source_floats = words_.size();
    kernel_ = make_kernel(graph, outputs);
    compiled_.emplace(kernel_);
    kernel_reads_points_ = kernel_.reads(ir::Bank::strip);
}

void VertexEncoder::make_records(const VertexData& vertices, std::span<const double> uniforms, size_t begin,
                                 size_t end, float* records) const {
    cpu::Workspace workspace;
    cpu::BlockRunner runner(compiled_.value(), uniforms, workspace);
    const size_t floats = words_.size(), block = runner.kernel().block_size();
    for (size_t first = begin; first < end; first += block) {
        const size_t count = std::min(block, end - first);
        for (size_t point = 0; point < points_; ++point) {
            if (point == 0 || kernel_reads_points_) {
                bind_streams(runner, vertices, first, point);
                runner.run(count);
            }
            const auto source = [&](const WordSource& word) {
                return word.stream ? stream_of(vertices, *word.stream, point) + first
                                   : runner.output(word.output);
            };
            for (size_t i = 0; i < floats; i += 4)
                cpu::write_records(
                    {source(words_[i]), source(words_[i + 1]), source(words_[i + 2]), source(words_[i + 3])},
                    count, records + (first * points_ + point) * floats + i, points_ * floats);
        }
    }
}

void VertexEncoder::write(const float* records, const uint32_t* indices, size_t begin, size_t end,
                          std::byte* buffer, bool bypasses_cache) const {
    cpu::expand_records(expansion_, indices != nullptr ? records : records + begin * points_ * words_.size(),
                        indices != nullptr ? indices + begin : nullptr, end - begin, points_,
                        buffer + begin * points_ * layout_.stride(), bypasses_cache);
}

VisibilityTest::VisibilityTest(const DrawState& state)
    : kernel_(trace_visibility(state)), compiled_(kernel_) {}

bool VisibilityTest::find_invisible(const VertexData& vertices, uint64_t* bits) const {
    cpu::Workspace workspace;
    cpu::BlockRunner runner(compiled_, {}, workspace);
    bool has_any = false;
    for (size_t first = 0; first < vertices.count; first += compiled_.block_size()) {
        const size_t count = std::min(compiled_.block_size(), vertices.count - first);
        const std::span words(bits + first / 64, (count + 63) / 64);
        bind_streams(runner, vertices, first, 0);
        runner.run(count);
        if (cpu::false_flags_to_bits(runner.output(0), count, words.data()))
            has_any = true;
        else
            std::ranges::fill(words, 0);
    }
    return has_any;
}

} // namespace mote
