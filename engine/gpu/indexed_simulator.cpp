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

class IndexedSimulator::Counter {
public:
    explicit Counter(IndexedSimulator& simulator)
        : pass_(simulator.device_, simulator.sources_.count(), &simulator.program_.state),
          grid_(Grid::holding(simulator.device_,
                              std::clamp(simulator.program_.capacity.initial_slots, 1U << 12U, 1U << 18U))),
          target_(simulator.device_, grid_, 1, gl::Format::rg32ui) {}

    // Draws one fragment for each live particle among the first `count`. The chunks overwrite each other.
    void draw(uint32_t count, std::span<const double> uniforms) {
        const auto slots = static_cast<uint32_t>(grid_.slots);
        for (uint32_t first = 0; first < count; first += slots) {
            grid_.head = -static_cast<int>(first);
            pass_.run({target_, grid_, first, std::min(first + slots, count)}, uniforms);
        }
    }

private:
    TexturePass pass_;
    Grid grid_;
    AttributeTextures target_;
};

IndexedSimulator::IndexedSimulator(const EmitterProgram& program, Backend backend, gl::Device& device)
    : program_(program), device_(device), sources_(program, backend), ids_(program),
      vertices_(program.draws.size()), copies_(device), table_(device) {
    if (program.table)
        table_.stream(program.table->data(), program.table->size() * sizeof(float));
}

IndexedSimulator::~IndexedSimulator() = default;

void IndexedSimulator::bind_fetch(gl::Device& device, const KernelInputs& inputs) {
    emitter_.first_id = ids_.first_id();
    emitter_.id_count = ids_.count();
    device.set_uniforms(slots::emitter, emitter_);
    if (!inputs.nearest_copy.empty())
        copies_.stream(inputs.nearest_copy);
    device.set_words(slots::copies, copies_);
    device.set_words(slots::table, table_);
}

void IndexedSimulator::bind_spawn_batches(gl::Device& device, const gl::Buffer& batches, size_t first,
                                          size_t count) {
    emitter_.first_batch = static_cast<uint32_t>(first);
    emitter_.batch_count = static_cast<uint32_t>(count);
    device.set_words(slots::extra, batches);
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

void IndexedSimulator::start_counting(const gl::FragmentCounter& query, const KernelInputs& inputs) {
    std::vector<double> at_end_of_step(inputs.uniforms.begin(), inputs.uniforms.end());
    at_end_of_step[static_cast<size_t>(Uniform::lag)] = 0;
    if (!counter_)
        counter_ = std::make_unique<Counter>(*this);
    bind_fetch(device_, {at_end_of_step, inputs.nearest_copy, inputs.step});
    query.begin();
    counter_->draw(ids_.count(), at_end_of_step);
    query.end();
}

void IndexedSimulator::request_counts(const KernelInputs& inputs) {
    advance_to(inputs.step);
    polled_dropped_ = ids_.dropped();
    polled_counts_.reset();
    if (ids_.count() == 0)
        polled_counts_ = {0, polled_dropped_};
    else
        start_counting(polled_query_, inputs);
}

std::optional<ParticleCounts> IndexedSimulator::poll_counts() {
    if (!polled_counts_ && polled_query_.is_ready())
        polled_counts_ = {polled_query_.result(), polled_dropped_};
    return polled_counts_;
}

ParticleCounts IndexedSimulator::particle_counts(const KernelInputs& inputs) {
    advance_to(inputs.step);
    if (ids_.count() == 0)
        return {0, ids_.dropped()};
    const gl::FragmentCounter query(device_);
    start_counting(query, inputs);
    return {query.result(), ids_.dropped()};
}

StateRows IndexedSimulator::read_state(const KernelInputs& inputs) {
    constexpr uint32_t max_chunk = 1U << 16U;
    advance_to(inputs.step);
    const uint32_t count = ids_.count();
    StateRows states(program_.state, count);
    if (count == 0)
        return states;
    TexturePass& pass =
        state_pass_ ? *state_pass_ : state_pass_.emplace(device_, sources_.state(), &program_.state);
    Grid grid = Grid::holding(device_, std::min(count, max_chunk));
    AttributeTextures textures(device_, grid, layers_for(program_.state.outputs.size()),
                               gl::Format::rgba32ui);
    const auto slots = static_cast<uint32_t>(grid.slots);
    bind_fetch(device_, inputs);
    for (uint32_t first = 0; first < count; first += slots) {
        const uint32_t end = std::min(first + slots, count);
        grid.head = -static_cast<int>(first);
        pass.run({textures, grid, first, end}, inputs.uniforms);
        const std::vector<uint32_t> channels = textures.read();
        states.fill(first, end - first,
                    [&](size_t word, size_t i) { return channels[(word / 4 * slots + i) * 4 + word % 4]; });
    }
    return states;
}

} // namespace mote::gpu
