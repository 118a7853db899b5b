#include "gpu/indexed_simulator.hpp"
#include "runtime/snapshot.hpp"

#include <cassert>
#include <cmath>

namespace mote::gpu {
namespace {

// These are as in indexed/ring.glsl, which explains them.
enum Status : uint32_t { gone, living, dying };
constexpr uint32_t step_mask = 0x3FFFFFFFU, stamp_offset = 0x10000000U;

uint32_t stamp_of(Status status, uint32_t birth_step) {
    const uint32_t word = status << 30U | (birth_step & step_mask);
    return word << 31U | ((word >> 1U) + stamp_offset);
}
uint32_t word_of(uint32_t stamp) { return (stamp - stamp_offset) << 1U | stamp >> 31U; }

// The ids are dealt out to a ring of slots in turn, so the host knows where each birth goes, and that the
// slot is free, without asking the GPU.
class PingpongSimulator final : public IndexedSimulator {
public:
    PingpongSimulator(const EmitterProgram& program, gl::ProgramCache& cache)
        : IndexedSimulator(program, Backend::pingpong, cache),
          spawn_(cache, sources_.spawn(), &program.spawn), step_(cache, sources_.step(), &program.step) {
        assert(program.attributes[1].name == "birth_step");
        for (const Interaction& interaction : program.interactions)
            links_.push_back({{cache, sources_.probe(interaction), &interaction.probe},
                              {cache, sources_.links(interaction), &interaction.pair_kernel}});
        // The roster goes by whole steps, so it may hold one step's births more than the capacity foresees.
        const double slots = program.capacity.initial_slots;
        allocate(static_cast<size_t>(slots +
                                     slots / std::max(program.max_lifetime * program.steps_per_second, 1.0)));
    }

    void reset(uint32_t next_id) override { roster_.reset(next_id); }

    void advance(const KernelInputs& inputs) override {
        turn_to(inputs.step);
        const auto all_of = [&](AttributeTextures& plates, size_t first_layer = 0) {
            return TexturePass::Target{plates, ring_, 0, roster_.count(), first_layer};
        };
        const auto with = [&](size_t plates, const char* sampler) {
            return [&, plates, sampler](const gl::ShaderProgram& program) {
                bind_fetch(program, inputs);
                if (plates < plates_.size())
                    plates_[plates].bind(program, sampler, second_records_unit);
            };
        };
        for (size_t i = 0; i < links_.size(); ++i) {
            links_[i].probe.run(all_of(plates_[published]), inputs.uniforms,
                                [&](const gl::ShaderProgram& program) { bind_fetch(program, inputs); });
            links_[i].sum.run(all_of(plates_[sums], sources_.sums_layer(i)), inputs.uniforms,
                              with(published, "published"));
        }
        step_.run(all_of(plates_[next]), inputs.uniforms, with(sums, "sums"));
        std::swap(plates_[current], plates_[next]);
    }

    void spawn(const SpawnRequest& births, const KernelInputs& inputs) override {
        turn_to(inputs.step);
        const uint32_t before = roster_.count(), first_id = roster_.next_id(),
                       admitted = roster_.admit(births, inputs);
        if (admitted == 0)
            return;
        if (roster_.count() > static_cast<uint32_t>(ring_.slots))
            grow(before, inputs);
        words_.clear();
        append_batches(births, first_id, admitted, {}, words_);
        batches_.stream(words_.data(), words_.size() * 4);
        // Straight into the current state: a birth reads none of it.
        spawn_.run({plates_[current], ring_, before, roster_.count()}, inputs.uniforms,
                   [&](const gl::ShaderProgram& program) {
                       IndexedSimulator::bind_fetch(program, inputs);
                       bind_births(program, batches_, 0, words_.size() / spawn_batch_words);
                   });
    }

    Snapshot save() override {
        const std::vector<uint32_t> channels = plates_[current].read();
        Snapshot snapshot{.next_id = roster_.next_id(), .dropped = roster_.dropped()};
        std::vector<uint32_t> places;
        for (uint32_t place = 0; place < roster_.count(); ++place) {
            if (const uint32_t status = word_of(channels[channel_of(place, 1)]) >> 30U; status != gone) {
                places.push_back(place);
                snapshot.dead.push_back(status == dying);
            }
        }
        snapshot.count = places.size();
        for (size_t attribute = 0; attribute < program_.attributes.size(); ++attribute) {
            for (const uint32_t place : places) {
                const uint32_t bits =
                    attribute == 0 ? roster_.first_id() + place : channels[channel_of(place, attribute)];
                snapshot.words.push_back(
                    attribute == 1 ? step_number_ - ((step_number_ - word_of(bits)) & step_mask) : bits);
            }
        }
        return snapshot;
    }

    void restore(const Snapshot& snapshot, const KernelInputs& inputs) override {
        roster_.adopt(snapshot, inputs);
        step_number_ = static_cast<uint32_t>(inputs.step);
        if (roster_.count() > static_cast<uint32_t>(ring_.slots))
            allocate(roster_.count());
        std::vector<uint32_t> channels(static_cast<size_t>(ring_.slots) * 4 * state_layers());
        for (uint32_t place = 0; place < roster_.count(); ++place)
            channels[channel_of(place, 1)] = stamp_of(gone, 0);
        for (size_t i = 0; i < snapshot.count; ++i) {
            const uint32_t place = snapshot.column(0)[i] - roster_.first_id();
            for (size_t attribute = 1; place < roster_.count() && attribute < program_.attributes.size();
                 ++attribute) {
                const uint32_t bits = snapshot.column(attribute)[i];
                channels[channel_of(place, attribute)] =
                    attribute == 1 ? stamp_of(snapshot.dead[i] ? dying : living, bits) : bits;
            }
        }
        plates_[current].write(channels);
    }

private:
    enum : size_t { current, next, published, sums };
    struct Links {
        TexturePass probe, sum;
    };

    size_t state_layers() const { return layers_for(program_.attributes.size() - 1); }

    // In what Plates::read gives.
    size_t channel_of(uint32_t place, size_t attribute) const {
        const auto slots = static_cast<size_t>(ring_.slots),
                   slot = (static_cast<size_t>(ring_.head) + place) % slots;
        return ((attribute - 1) / 4 * slots + slot) * 4 + (attribute - 1) % 4;
    }

    void turn_to(int64_t step) override {
        const uint32_t first_id = roster_.first_id();
        roster_.turn_to(step);
        ring_.head =
            static_cast<GLint>((static_cast<uint32_t>(ring_.head) + (roster_.first_id() - first_id)) %
                               static_cast<uint32_t>(ring_.slots));
        step_number_ = static_cast<uint32_t>(step);
    }

    void bind_fetch(const gl::ShaderProgram& program, const KernelInputs& inputs) override {
        IndexedSimulator::bind_fetch(program, inputs);
        plates_[current].bind(program, "state", records_unit);
        ring_.upload(program, "ring");
        program.set_word("step_number", step_number_);
    }

    std::vector<AttributeTextures> plates_for(const Grid& grid) const {
        std::vector<AttributeTextures> plates;
        plates.emplace_back(grid, state_layers(), AttributeTextures::floats);
        plates.emplace_back(grid, state_layers(), AttributeTextures::floats);
        if (!links_.empty()) {
            size_t widest = 0;
            for (const Interaction& interaction : program_.interactions)
                widest = std::max(widest, interaction.probe.outputs.size());
            plates.emplace_back(grid, layers_for(widest), AttributeTextures::words);
            plates.emplace_back(grid, sources_.sums_layer(links_.size()), AttributeTextures::words);
        }
        return plates;
    }

    void allocate(size_t slots) {
        const Grid grid = Grid::holding(slots);
        plates_ = plates_for(grid);
        ring_ = grid;
    }

    // Keeps the first `kept` particles.
    void grow(uint32_t kept, const KernelInputs& inputs) {
        const Grid grid = Grid::holding(roster_.count() + roster_.count() / 2);
        std::vector<AttributeTextures> grown = plates_for(grid);
        if (kept > 0)
            TexturePass(cache_, sources_.move())
                .run({grown[current], grid, 0, kept}, {},
                     [&](const gl::ShaderProgram& program) { bind_fetch(program, inputs); });
        plates_ = std::move(grown);
        ring_ = grid;
    }

    TexturePass spawn_, step_;
    std::vector<Links> links_;
    Grid ring_;
    std::vector<AttributeTextures> plates_;
    uint32_t step_number_ = 0;
    std::vector<uint32_t> words_;
    gl::Buffer batches_;
};

} // namespace

std::unique_ptr<Simulator> make_pingpong_simulator(const EmitterProgram& program, gl::ProgramCache& cache) {
    return std::make_unique<PingpongSimulator>(program, cache);
}

} // namespace mote::gpu
