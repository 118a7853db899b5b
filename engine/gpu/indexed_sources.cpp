#include "gpu/indexed_sources.hpp"

#include "draw/glsl.hpp"
#include "draw/shader_source.hpp"

#include <fmt/core.h>

namespace mote::gpu {
namespace {

enum class Channels { floats, words };

// Wraps GLSL that defines `work` in the fragment shaders that write its `words` to texture layers.
PassSources make_pass(const std::string& work, size_t words, Channels channels) {
    const bool are_floats = channels == Channels::floats;
    PassSources sources{{}, layers_for(words)};
    for (size_t first = 0; first < sources.layers; first += max_layers_per_draw) {
        std::string declarations = fmt::format("uint words[{}];\n", words), writes;
        for (size_t layer = first; layer < std::min(first + max_layers_per_draw, sources.layers); ++layer) {
            const auto word = [&](size_t i) {
                return 4 * layer + i < words ? fmt::format("words[{}]", 4 * layer + i) : "0u";
            };
            declarations += fmt::format("layout(location = {}) out {} layer_{};\n", layer - first,
                                        are_floats ? "vec4" : "uvec4", layer);
            writes += fmt::format("    layer_{} = {}(uvec4({}, {}, {}, {}));\n", layer,
                                  are_floats ? "uintBitsToFloat" : "", word(0), word(1), word(2), word(3));
        }
        sources.parts.push_back(shader_source(
            "indexed/pass.frag",
            {{"outputs", fmt::format("{}void write_outputs() {{\n{}}}\n", declarations, writes)},
             {"work", work}}));
    }
    return sources;
}

} // namespace

size_t IndexedSources::batch_stride() const {
    return spawn_batch_words + (backend_ == Backend::stateless ? uploaded_values(program_->spawn).size() : 0);
}

size_t IndexedSources::sums_layer(size_t interaction) const {
    size_t layer = 0;
    for (size_t i = 0; i < interaction; ++i)
        layer += layers_for(program_->interactions[i].sums);
    return layer;
}

std::string IndexedSources::expand(const char* file, const ir::Kernel* kernel,
                                   const std::string& constants) const {
    ShaderFiles generated{{"constants", emitter_constants(*program_) +
                                            glsl_constant("batch_stride", batch_stride()) + constants},
                          {"kernel", kernel != nullptr ? to_glsl(*kernel) : ""},
                          {"fetch", "#include \"indexed/ring.glsl\"\n"}};
    if (backend_ == Backend::stateless) {
        generated["fetch"] = "#include \"indexed/closed_form.glsl\"\n";
        generated["spawn_kernel"] = to_glsl(program_->spawn, "spawn_", true);
        generated["flight_kernel"] = to_glsl(program_->closed_form.flight, "flight_");
    }
    return shader_source(file, generated);
}

PassSources IndexedSources::spawn() const {
    return make_pass(expand("indexed/spawn.glsl", &program_->spawn, ""), program_->attributes.size() - 1,
                     Channels::floats);
}

PassSources IndexedSources::step() const {
    std::vector<int64_t> channels;
    for (size_t i = 0; i < program_->interactions.size(); ++i)
        for (size_t sum = 0; sum < program_->interactions[i].sums; ++sum)
            channels.push_back(static_cast<int64_t>(4 * sums_layer(i) + sum));
    channels.push_back(0); // An array may not be empty.
    return make_pass(
        expand("indexed/step.glsl", &program_->step, glsl_constants("uint", "sum_channels", channels)),
        program_->attributes.size() - 1, Channels::floats);
}

PassSources IndexedSources::move() const {
    return make_pass(expand("indexed/move.glsl", nullptr, ""), program_->attributes.size() - 1,
                     Channels::floats);
}

PassSources IndexedSources::probe(const Interaction& interaction) const {
    return make_pass(expand("indexed/results.glsl", &interaction.probe, ""), interaction.probe.outputs.size(),
                     Channels::words);
}

PassSources IndexedSources::links(const Interaction& interaction) const {
    const std::string offsets =
        glsl_constants("int", "id_offsets", {interaction.id_offsets.begin(), interaction.id_offsets.end()});
    return make_pass(expand("indexed/links.glsl", &interaction.pair_kernel, offsets), interaction.sums,
                     Channels::words);
}

PassSources IndexedSources::state() const {
    return make_pass(expand("indexed/results.glsl", &program_->state, ""), program_->state.outputs.size(),
                     Channels::words);
}

PassSources IndexedSources::count() const {
    return make_pass(expand("indexed/count.glsl", &program_->state, ""), 1, Channels::words);
}

PassSources IndexedSources::keys(const Draw& draw) const {
    return make_pass(expand("indexed/keys.glsl", &draw.kernel, draw_constants(draw)), 2, Channels::words);
}

PassSources IndexedSources::sort_round() {
    return make_pass(shader_source("indexed/sort.glsl"), 2, Channels::words);
}

std::string IndexedSources::vertex_source(const Draw& draw) const {
    return expand("vertex_sources/computed.glsl", &draw.kernel, draw_constants(draw));
}

std::vector<std::pair<std::string, std::string>> IndexedSources::all() const {
    std::vector<std::pair<std::string, std::string>> titled;
    const auto add = [&](const std::string& title, const PassSources& sources) {
        for (const std::string& part : sources.parts)
            titled.emplace_back(title + ".frag", part);
    };
    if (backend_ == Backend::pingpong) {
        add("spawn", spawn());
        add("step", step());
        add("move", move());
    }
    for (const Interaction& interaction : program_->interactions) {
        add("probe", probe(interaction));
        add("sum", links(interaction));
    }
    for (size_t i = 0; i < program_->draws.size(); ++i)
        if (program_->draws[i].is_sorted())
            add(fmt::format("keys {}", i), keys(program_->draws[i]));
    if (std::ranges::any_of(program_->draws, &Draw::is_sorted))
        add("sort", sort_round());
    add("state", state());
    add("count", count());
    return titled;
}

} // namespace mote::gpu
