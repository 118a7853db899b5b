#include "gpu/indexed_simulator.hpp"

#include <bit>

namespace mote::gpu {

class IndexedSimulator::ComputedVertices final : public VertexSource {
public:
    ComputedVertices(IndexedSimulator& simulator, const Draw& draw)
        : simulator_(simulator), draw_(draw), hoisted_(draw.kernel) {}

    Backend backend() const override { return simulator_.sources_.backend(); }
    std::string glsl() const override { return simulator_.sources_.vertex_source(draw_); }

    void bind(gl::Device& device) override {
        hoisted_.bind(device, inputs_.uniforms);
        simulator_.bind_fetch(device, inputs_);
        if (!keys_.empty()) {
            device.set_texture(slots::order, keys_[0].texture());
            device.set_uniforms(slots::sort, grid_);
        }
    }

    void prepare(const KernelInputs& inputs, const Point& view) {
        inputs_ = inputs;
        if (draw_.is_sorted())
            sort(view);
    }

private:
    void sort(const Point& view) {
        gl::Device& device = simulator_.device_;
        const uint32_t count = simulator_.ids_.count();
        if (passes_.empty()) {
            passes_.emplace_back(device, simulator_.sources_.keys(draw_), &draw_.kernel);
            passes_.emplace_back(device, IndexedSources::sort_round());
        }
        if (count > static_cast<uint32_t>(grid_.slots)) {
            const Grid grown = Grid::holding(
                device, std::max(count + count / 8, simulator_.program_.capacity.initial_slots));
            keys_.clear();
            for (int i = 0; i < 2; ++i)
                keys_.emplace_back(device, grown, 1, gl::Format::rg32ui);
            grid_ = grown;
        }
        simulator_.bind_fetch(device, inputs_);
        device.set_uniforms(slots::sort, draw_.sort_weights(view));
        passes_[0].run({keys_[0], grid_, 0, count}, inputs_.uniforms);
        for (uint32_t run = 2; run < 2 * count; run *= 2) {
            for (uint32_t distance = run / 2; distance > 0; distance /= 2) {
                const struct {
                    Grid grid;
                    uint32_t count, partner_mask;
                } round{grid_, count, 2 * distance == run ? run - 1 : distance};
                device.set_uniforms(slots::sort, round);
                device.set_texture(slots::order, keys_[0].texture());
                passes_[1].run({keys_[1], grid_, 0, count});
                std::swap(keys_[0], keys_[1]);
            }
        }
    }

    IndexedSimulator& simulator_;
    const Draw& draw_;
    HoistedValues hoisted_;
    KernelInputs inputs_;
    std::vector<TexturePass> passes_; // One that computes the keys, and one round of the sort.
    Grid grid_;
    std::vector<AttributeTextures> keys_; // Two that are swapped after each round. The first is the newer.
};

IndexedSimulator::IndexedSimulator(const EmitterProgram& program, Backend backend, gl::Device& device)
    : program_(program), device_(device), sources_(program, backend), ids_(program),
      vertices_(program.draws.size()), copies_(device), table_(device) {
    table_.stream(program.spawn.table.data(), program.spawn.table.size() * sizeof(float));
}

IndexedSimulator::~IndexedSimulator() = default;

void IndexedSimulator::bind_fetch(gl::Device& device, const KernelInputs& inputs) {
    emitter_.first_id = ids_.first_id();
    emitter_.id_count = ids_.count();
    device.set_uniforms(slots::emitter, emitter_);
    if (!inputs.nearest_copy.empty())
        copies_.stream(inputs.nearest_copy);
    device.set_words(slots::copies, copies_);
}

void IndexedSimulator::bind_spawn_batches(gl::Device& device, const gl::Buffer& batches, size_t first,
                                          size_t count) {
    emitter_.first_batch = static_cast<uint32_t>(first);
    emitter_.batch_count = static_cast<uint32_t>(count);
    device.set_words(slots::extra, batches);
    device.set_words(slots::table, table_);
}

void IndexedSimulator::append_batches(const SpawnRequest& spawns, uint32_t first_id, uint32_t admitted,
                                      std::span<const uint32_t> hoisted, std::vector<uint32_t>& words) {
    for (SpawnBatch batch : spawns.batches) {
        if (batch.first >= admitted)
            break;
        batch.first += first_id;
        const auto bits = std::bit_cast<std::array<uint32_t, spawn_batch_words>>(batch);
        words.insert(words.end(), bits.begin(), bits.end());
        words.insert(words.end(), hoisted.begin(), hoisted.end());
    }
}

VertexData IndexedSimulator::prepare(size_t draw, const KernelInputs& inputs, const Point& view) {
    advance_to(inputs.step);
    if (ids_.count() == 0)
        return {};
    if (!vertices_[draw])
        vertices_[draw] = std::make_unique<ComputedVertices>(*this, program_.draws[draw]);
    vertices_[draw]->prepare(inputs, view);
    return {.count = ids_.count(), .gpu = vertices_[draw].get()};
}

void IndexedSimulator::for_each_chunk(const KernelInputs& inputs,
                                      const std::function<void(std::span<const ParticleState>)>& take) {
    constexpr uint32_t max_chunk = 1U << 16U;
    advance_to(inputs.step);
    const uint32_t count = ids_.count();
    if (count == 0)
        return;
    TexturePass& pass =
        state_pass_ ? *state_pass_ : state_pass_.emplace(device_, sources_.state(), &program_.state);
    Grid grid = Grid::holding(device_, std::min(count, max_chunk));
    AttributeTextures textures(device_, grid, layers_for(program_.state.outputs.size()),
                               gl::Format::rgba32ui);
    const auto slots = static_cast<uint32_t>(grid.slots);
    std::vector<ParticleState> states;
    bind_fetch(device_, inputs);
    for (uint32_t first = 0; first < count; first += slots) {
        states.resize(std::min(count - first, slots));
        grid.head = -static_cast<int>(first);
        pass.run({textures, grid, first, first + static_cast<uint32_t>(states.size())}, inputs.uniforms);
        const std::vector<uint32_t> channels = textures.read();
        decode_states(states,
                      [&](size_t word, size_t i) { return channels[(word / 4 * slots + i) * 4 + word % 4]; });
        take(states);
    }
}

ParticleCounts IndexedSimulator::particle_counts(const KernelInputs& inputs) {
    std::vector<double> at_end_of_step(inputs.uniforms.begin(), inputs.uniforms.end());
    at_end_of_step[static_cast<size_t>(Uniform::lag)] = 0;
    ParticleCounts particle_counts{0, ids_.dropped()};
    for_each_chunk({at_end_of_step, inputs.nearest_copy, inputs.step},
                   [&](std::span<const ParticleState> states) {
                       for (const ParticleState& state : states)
                           particle_counts.alive += state.visible != 0 ? 1 : 0;
                   });
    return particle_counts;
}

std::vector<ParticleState> IndexedSimulator::read_state(const KernelInputs& inputs) {
    std::vector<ParticleState> all;
    for_each_chunk(inputs, [&](std::span<const ParticleState> states) {
        all.insert(all.end(), states.begin(), states.end());
    });
    return all;
}

} // namespace mote::gpu
