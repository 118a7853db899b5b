#include "api/vertex_encoder.hpp"

#include "cpu/records.hpp"
#include "cpu/streams.hpp"
#include "ir/evaluate.hpp"
#include "ir/math.hpp"

#include <bit>
#include <cstring>
#include <set>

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
    : layout_(layout), points_(points), record_words_(std::max<size_t>(layout.stride() / 4, 4)) {
    ir::Graph graph;
    const ir::Tracing tracing(graph);
    std::vector<ir::Word> words = trace_vertex(attributes, constants, layout);
    words.resize(record_words_);
    std::vector<ir::Ref> outputs;
    for (size_t next = 0; next < words.size(); next += 4) {
        const size_t first = std::min(next, words.size() - 4); // The last group may overlap the one before.
        const auto own = std::span(words).subspan(first, 4);
        Group& group = groups_.emplace_back(Group{first});
        if (std::ranges::all_of(own, [&](ir::Word word) { return graph.is_constant(word.ref); })) {
            std::ranges::transform(own, group.constant.emplace().begin(), [&](ir::Word word) {
                return std::bit_cast<float>(to_bits(ir::Type::word, graph[word.ref].value));
            });
            continue;
        }
        for (size_t i = 0; i < 4; ++i) {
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
    kernel_reads_points_ = kernel_.reads(ir::Bank::strip);

    std::set<uint32_t> streams;
    for (const ir::Instruction& instruction : graph.code())
        if (const auto [bank, index] = instruction.input; instruction.op == ir::Op::input)
            for (uint32_t point = 0; point < (bank == ir::Bank::strip ? points : 1); ++point)
                streams.insert(index + point);
    used_streams_.assign(streams.begin(), streams.end());
}

// Returns streams that hold the listed particles in turn, and are valid until this thread's next call.
VertexData VertexEncoder::gather(const VertexData& vertices, std::span<const uint32_t> indices) const {
    // The places at which runs of consecutive indices start.
    std::array<uint32_t, cpu::max_block_size + 1> starts;
    size_t runs = 0;
    for (uint32_t i = 0; i < indices.size(); ++i) {
        starts[runs] = i;
        runs += i == 0 || indices[i] != indices[i - 1] + 1 ? 1 : 0;
    }
    starts[runs] = static_cast<uint32_t>(indices.size());
    if (runs == 1 || used_streams_.empty())
        return {indices.size(), vertices.streams + indices[0], vertices.stride};

    thread_local cpu::Streams gathered;
    gathered.reserve(used_streams_.back() + 1, indices.size());
    for (const uint32_t stream : used_streams_) {
        const float* const from = vertices.streams + stream * vertices.stride;
        float* const to = gathered[stream];
        if (runs * 16 > indices.size()) {
#pragma GCC unroll 4
            for (size_t i = 0; i < indices.size(); ++i)
                to[i] = from[indices[i]];
        } else {
            for (size_t run = 0; run < runs; ++run)
                std::copy_n(from + indices[starts[run]], starts[run + 1] - starts[run], to + starts[run]);
        }
    }
    return {indices.size(), gathered[0], gathered.stride()};
}

// Writes the groups that are not constant.
void VertexEncoder::interleave(cpu::BlockRunner& runner, const VertexData& vertices, size_t count,
                               float* words) const {
    for (size_t point = 0; point < points_; ++point) {
        if (point == 0 || kernel_reads_points_) {
            bind_streams(runner, vertices, 0, point);
            runner.run(count);
        }
        for (const Group& group : groups_) {
            const auto source = [&](size_t i) {
                const std::optional<ir::Input>& stream = group.streams[i];
                return stream ? stream_of(vertices, *stream, point) : runner.output(group.outputs[i]);
            };
            if (!group.constant)
                cpu::write_records({source(0), source(1), source(2), source(3)}, count,
                                   words + point * record_words_ + group.first_word, points_ * record_words_);
        }
    }
}

// Vertices are assembled in the L1 cache, a chunk at a time.
void VertexEncoder::encode(const VertexData& vertices, const uint32_t* indices, size_t first, size_t count,
                           std::byte* buffer, bool bypasses_cache) const {
    constexpr size_t chunk_bytes = 12'288, min_chunk = 40;
    cpu::Workspace workspace;
    cpu::BlockRunner runner(compiled_.value(), {}, workspace);
    const size_t stride = layout_.stride(), particle_bytes = points_ * stride;
    const size_t chunk = std::min(
        {count, std::max(chunk_bytes / particle_bytes / 16 * 16, min_chunk), runner.kernel().block_size()});
    thread_local cpu::Scratch<float> scratch;
    float* const words = scratch.reserve((chunk + 4) * points_ * record_words_);
    for (const Group& group : groups_)
        if (const auto constant = group.constant)
            for (float *to = words + group.first_word, *end = to + chunk * points_ * record_words_; to < end;
                 to += record_words_)
                std::memcpy(to, constant->data(), sizeof *constant);

    for (size_t done = 0; done < count; done += chunk) {
        const size_t length = std::min(chunk, count - done);
        interleave(runner,
                   indices != nullptr ? gather(vertices, {indices + first + done, length})
                                      : VertexData{length, vertices.streams + first + done, vertices.stride},
                   length, words);
        for (size_t vertex = 1; stride < 16 && vertex < length * points_; ++vertex)
            std::memmove(words + vertex * stride / 4, words + vertex * record_words_, stride);
        std::byte* const to = buffer + done * particle_bytes;
        if (bypasses_cache)
            cpu::stream_bytes(to, reinterpret_cast<const std::byte*>(words), length * particle_bytes);
        else
            std::memcpy(to, words, length * particle_bytes);
    }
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
