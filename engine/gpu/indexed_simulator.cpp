#include "gpu/indexed_simulator.hpp"

#include <bit>

namespace mote::gpu {

class IndexedSimulator::Records final : public DeviceRecords {
public:
    Records(IndexedSimulator& simulator, const Draw& draw)
        : simulator_(simulator), draw_(draw), hoisted_(draw.look) {}

    Backend backend() const override { return simulator_.sources_.backend(); }
    std::string glsl() const override { return simulator_.sources_.records(draw_); }

    void bind(const gl::ShaderProgram& program) override {
        hoisted_.upload(program, inputs_.uniforms);
        simulator_.bind_fetch(program, inputs_);
        if (!keys_.empty()) {
            keys_[0].bind(program, "order", order_unit);
            grid_.upload(program, "order_grid");
        }
    }

    void prepare(const KernelInputs& inputs, const Point& view) {
        inputs_ = inputs;
        if (draw_.is_sorted())
            sort(view);
    }

private:
    void sort(const Point& view) {
        const uint32_t count = simulator_.roster_.count();
        if (passes_.empty()) {
            passes_.emplace_back(simulator_.cache_, simulator_.sources_.keys(draw_), &draw_.look);
            passes_.emplace_back(simulator_.cache_, IndexedSources::sort_round());
        }
        if (count > static_cast<uint32_t>(grid_.slots)) {
            const Grid grown =
                Grid::holding(std::max(count + count / 8, simulator_.program_.capacity.initial_slots));
            keys_.clear();
            for (int i = 0; i < 2; ++i)
                keys_.emplace_back(grown, 1, AttributeTextures::word_pairs);
            grid_ = grown;
        }
        passes_[0].run({keys_[0], grid_, 0, count}, inputs_.uniforms, [&](const gl::ShaderProgram& program) {
            simulator_.bind_fetch(program, inputs_);
            glUniform3fv(program.location("sort_weights"), 1, draw_.sort_weights(view).data());
        });
        for (uint32_t run = 2; run < 2 * count; run *= 2) {
            for (uint32_t reach = run / 2; reach > 0; reach /= 2) {
                passes_[1].run({keys_[1], grid_, 0, count}, {}, [&](const gl::ShaderProgram& program) {
                    keys_[0].bind(program, "keys", order_unit);
                    grid_.upload(program, "key_grid");
                    program.set("place_count", static_cast<GLint>(count));
                    program.set("partner_mask", static_cast<GLint>(2 * reach == run ? run - 1 : reach));
                });
                std::swap(keys_[0], keys_[1]);
            }
        }
    }

    IndexedSimulator& simulator_;
    const Draw& draw_;
    HoistedValues hoisted_;
    KernelInputs inputs_;
    std::vector<TexturePass> passes_; // The keys, and a round of the sort.
    Grid grid_;
    std::vector<AttributeTextures> keys_; // The latest first.
};

IndexedSimulator::IndexedSimulator(const EmitterProgram& program, Backend backend, gl::ProgramCache& cache)
    : program_(program), cache_(cache), sources_(program, backend), roster_(program),
      records_(program.draws.size()) {
    table_.stream(program.spawn.table.data(), program.spawn.table.size() * sizeof(float));
}

IndexedSimulator::~IndexedSimulator() = default;

void IndexedSimulator::bind_fetch(const gl::ShaderProgram& program, const KernelInputs& inputs) {
    program.set_word("first_id", roster_.first_id());
    program.set("place_count", static_cast<GLint>(roster_.count()));
    if (!inputs.nearest_copy.empty())
        copies_.stream(inputs.nearest_copy.data(), inputs.nearest_copy.size_bytes());
    copies_view_.bind(copies_, program, "copies", copies_unit);
}

void IndexedSimulator::bind_births(const gl::ShaderProgram& program, const gl::Buffer& batches, size_t first,
                                   size_t count) const {
    batches_view_.bind(batches, program, "batches", second_records_unit);
    table_view_.bind(table_, program, "table", table_unit);
    program.set("first_batch", static_cast<GLint>(first));
    program.set("batch_count", static_cast<GLint>(count));
}

void IndexedSimulator::append_batches(const SpawnRequest& births, uint32_t first_id, uint32_t admitted,
                                      std::span<const uint32_t> hoisted, std::vector<uint32_t>& words) {
    for (SpawnBatch batch : births.batches) {
        if (batch.first >= admitted)
            break;
        batch.first += first_id;
        const auto bits = std::bit_cast<std::array<uint32_t, spawn_batch_words>>(batch);
        words.insert(words.end(), bits.begin(), bits.end());
        words.insert(words.end(), hoisted.begin(), hoisted.end());
    }
}

Instances IndexedSimulator::prepare(size_t draw, const KernelInputs& inputs, const Point& view) {
    turn_to(inputs.step);
    if (roster_.count() == 0)
        return {};
    if (!records_[draw])
        records_[draw] = std::make_unique<Records>(*this, program_.draws[draw]);
    records_[draw]->prepare(inputs, view);
    return {.count = roster_.count(), .device = records_[draw].get()};
}

void IndexedSimulator::for_each_piece(const KernelInputs& inputs,
                                      const std::function<void(std::span<const ParticleState>)>& take) {
    constexpr uint32_t largest_piece = 1U << 16U;
    turn_to(inputs.step);
    const uint32_t count = roster_.count();
    if (count == 0)
        return;
    TexturePass& pass =
        state_pass_ ? *state_pass_ : state_pass_.emplace(cache_, sources_.state(), &program_.state);
    Grid grid = Grid::holding(std::min(count, largest_piece));
    AttributeTextures plates(grid, layers_for(program_.state.outputs.size()), AttributeTextures::words);
    const auto slots = static_cast<uint32_t>(grid.slots);
    std::vector<ParticleState> states;
    for (uint32_t first = 0; first < count; first += slots) {
        states.resize(std::min(count - first, slots));
        grid.head = -static_cast<GLint>(first);
        pass.run({plates, grid, first, first + static_cast<uint32_t>(states.size())}, inputs.uniforms,
                 [&](const gl::ShaderProgram& program) { bind_fetch(program, inputs); });
        const std::vector<uint32_t> channels = plates.read();
        decode_states(states,
                      [&](size_t word, size_t i) { return channels[(word / 4 * slots + i) * 4 + word % 4]; });
        take(states);
    }
}

ParticleCounts IndexedSimulator::particle_counts(const KernelInputs& inputs) {
    std::vector<double> at_end_of_step(inputs.uniforms.begin(), inputs.uniforms.end());
    at_end_of_step[static_cast<size_t>(Uniform::lag)] = 0;
    ParticleCounts particle_counts{0, roster_.dropped()};
    for_each_piece({at_end_of_step, inputs.nearest_copy, inputs.step},
                   [&](std::span<const ParticleState> states) {
                       for (const ParticleState& state : states)
                           particle_counts.alive += state.visible != 0 ? 1 : 0;
                   });
    return particle_counts;
}

std::vector<ParticleState> IndexedSimulator::read_state(const KernelInputs& inputs) {
    std::vector<ParticleState> all;
    for_each_piece(inputs, [&](std::span<const ParticleState> states) {
        all.insert(all.end(), states.begin(), states.end());
    });
    return all;
}

} // namespace mote::gpu
