#include "gpu/indexed_simulator.hpp"
#include "gpu/scene_depth.hpp"
#include "runtime/snapshot.hpp"

#include <cassert>
#include <cmath>

namespace mote::gpu {
namespace {

// These match shaders/indexed/ring.glsl, which documents them.
enum Status : uint32_t { gone, living, dying };
constexpr uint32_t step_mask = 0x3FFFFFFFU, stamp_offset = 0x10000000U;

uint32_t stamp_of(Status status, uint32_t spawn_step) {
    const uint32_t word = status << 30U | (spawn_step & step_mask);
    return word << 31U | ((word >> 1U) + stamp_offset);
}
uint32_t word_of(uint32_t stamp) { return (stamp - stamp_offset) << 1U | stamp >> 31U; }

// Keeps the particles in a pair of textures, and steps from one into the other. Ids take the slots of a ring
// buffer in order, so the host knows a free slot for each spawn without asking the GPU.
class PingpongSimulator final : public IndexedSimulator {
public:
    PingpongSimulator(const EmitterProgram& program, gl::Device& device)
        : IndexedSimulator(program, Backend::pingpong, device),
          spawn_(device, sources_.spawn(), &program.spawn), step_(device, sources_.step(), &program.step) {
        assert(program.attributes[1].name == "birth_step");
        for (const Interaction& interaction : program.interactions)
            links_.push_back({{device, sources_.probe(interaction), &interaction.probe},
                              {device, sources_.links(interaction), &interaction.pair_kernel}});
        // Ids are released in whole steps, so the ring needs room for one more step's spawns than the
        // capacity.
        const double slots = program.capacity.initial_slots;
        allocate(static_cast<size_t>(slots +
                                     slots / std::max(program.max_lifetime * program.steps_per_second, 1.0)));
    }

    void reset(uint32_t next_id) override { ids_.reset(next_id); }

    void advance(const KernelInputs& inputs) override {
        advance_to(inputs.step);
        const auto all_of = [&](AttributeTextures& textures, size_t first_layer = 0) {
            return TexturePass::Target{textures, ring_, 0, ids_.count(), first_layer};
        };
        bind_fetch(device_, inputs);
        for (size_t i = 0; i < links_.size(); ++i) {
            links_[i].probe.run(all_of(textures_[published]), inputs.uniforms);
            device_.set_texture(slots::extra, textures_[published].texture());
            links_[i].sum.run(all_of(textures_[sums], sources_.sums_layer(i)), inputs.uniforms);
        }
        if (!links_.empty())
            device_.set_texture(slots::extra, textures_[sums].texture());
        bind_depth(inputs);
        step_.run(all_of(textures_[next]), inputs.uniforms);
        std::swap(textures_[current], textures_[next]);
    }

    void spawn(const SpawnRequest& spawns, const KernelInputs& inputs) override {
        advance_to(inputs.step);
        const uint32_t before = ids_.count(), first_id = ids_.next_id(),
                       admitted = ids_.admit(spawns, inputs);
        if (admitted == 0)
            return;
        if (ids_.count() > static_cast<uint32_t>(ring_.slots))
            grow(before, inputs);
        words_.clear();
        append_batches(spawns, first_id, admitted, {}, words_);
        batches_.stream(words_.data(), words_.size() * 4);
        // The spawn shader reads no particle, so it can write to the current state.
        bind_spawn_batches(device_, batches_, 0, words_.size() / spawn_batch_words);
        bind_fetch(device_, inputs);
        bind_depth(inputs);
        spawn_.run({textures_[current], ring_, before, ids_.count()}, inputs.uniforms);
    }

    Snapshot save() override {
        const std::vector<uint32_t> channels = textures_[current].read();
        Snapshot snapshot{.next_id = ids_.next_id(), .dropped = ids_.dropped()};
        std::vector<uint32_t> indices;
        for (uint32_t index = 0; index < ids_.count(); ++index) {
            if (const uint32_t status = word_of(channels[channel_of(index, 1)]) >> 30U; status != gone) {
                indices.push_back(index);
                snapshot.dead.push_back(status == dying);
            }
        }
        snapshot.count = indices.size();
        for (size_t attribute = 0; attribute < program_.attributes.size(); ++attribute) {
            for (const uint32_t index : indices) {
                const uint32_t bits =
                    attribute == 0 ? ids_.first_id() + index : channels[channel_of(index, attribute)];
                snapshot.words.push_back(
                    attribute == 1 ? step_number_ - ((step_number_ - word_of(bits)) & step_mask) : bits);
            }
        }
        return snapshot;
    }

    void restore(const Snapshot& snapshot, const KernelInputs& inputs) override {
        ids_.adopt(snapshot, inputs);
        step_number_ = static_cast<uint32_t>(inputs.step);
        if (ids_.count() > static_cast<uint32_t>(ring_.slots))
            allocate(ids_.count());
        std::vector<uint32_t> channels(static_cast<size_t>(ring_.slots) * 4 * state_layers());
        for (uint32_t index = 0; index < ids_.count(); ++index)
            channels[channel_of(index, 1)] = stamp_of(gone, 0);
        for (size_t i = 0; i < snapshot.count; ++i) {
            const uint32_t index = snapshot.column(0)[i] - ids_.first_id();
            for (size_t attribute = 1; index < ids_.count() && attribute < program_.attributes.size();
                 ++attribute) {
                const uint32_t bits = snapshot.column(attribute)[i];
                channels[channel_of(index, attribute)] =
                    attribute == 1 ? stamp_of(snapshot.dead[i] ? dying : living, bits) : bits;
            }
        }
        textures_[current].write(channels);
    }

private:
    enum : size_t { current, next, published, sums };
    struct Links {
        TexturePass probe, sum;
    };

    void bind_depth(const KernelInputs& inputs) {
        if (program_.sweeps_depth)
            depth_.bind(device_, *inputs.level);
    }

    size_t state_layers() const { return layers_for(program_.attributes.size() - 1); }

    // Returns the position of an attribute in the result of AttributeTextures::read.
    size_t channel_of(uint32_t index, size_t attribute) const {
        const auto slots = static_cast<size_t>(ring_.slots),
                   slot = (static_cast<size_t>(ring_.head) + index) % slots;
        return ((attribute - 1) / 4 * slots + slot) * 4 + (attribute - 1) % 4;
    }

    void advance_to(int64_t step) override {
        const uint32_t first_id = ids_.first_id();
        ids_.advance_to(step);
        ring_.head = static_cast<int>((static_cast<uint32_t>(ring_.head) + (ids_.first_id() - first_id)) %
                                      static_cast<uint32_t>(ring_.slots));
        step_number_ = static_cast<uint32_t>(step);
    }

    void bind_fetch(gl::Device& device, const KernelInputs& inputs) override {
        emitter_.ring = ring_;
        emitter_.step_number = step_number_;
        device.set_texture(slots::particles, textures_[current].texture());
        IndexedSimulator::bind_fetch(device, inputs);
    }

    std::vector<AttributeTextures> make_textures(const Grid& grid) const {
        std::vector<AttributeTextures> textures;
        textures.emplace_back(device_, grid, state_layers(), gl::Format::rgba32f);
        textures.emplace_back(device_, grid, state_layers(), gl::Format::rgba32f);
        if (!links_.empty()) {
            size_t widest = 0;
            for (const Interaction& interaction : program_.interactions)
                widest = std::max(widest, interaction.probe.outputs.size());
            textures.emplace_back(device_, grid, layers_for(widest), gl::Format::rgba32ui);
            textures.emplace_back(device_, grid, sources_.sums_layer(links_.size()), gl::Format::rgba32ui);
        }
        return textures;
    }

    void allocate(size_t slots) {
        const Grid grid = Grid::holding(device_, slots);
        textures_ = make_textures(grid);
        ring_ = grid;
    }

    // Enlarges the ring, and keeps the first `kept` particles.
    void grow(uint32_t kept, const KernelInputs& inputs) {
        const Grid grid = Grid::holding(device_, ids_.count() + ids_.count() / 2);
        std::vector<AttributeTextures> grown = make_textures(grid);
        bind_fetch(device_, inputs);
        if (kept > 0)
            TexturePass(device_, sources_.move()).run({grown[current], grid, 0, kept});
        textures_ = std::move(grown);
        ring_ = grid;
    }

    TexturePass spawn_, step_;
    SceneDepthBinder depth_;
    std::vector<Links> links_;
    Grid ring_;
    std::vector<AttributeTextures> textures_;
    uint32_t step_number_ = 0;
    std::vector<uint32_t> words_;
    gl::Buffer batches_{device_};
};

} // namespace

std::unique_ptr<Simulator> make_pingpong_simulator(const EmitterProgram& program, gl::Device& device) {
    return std::make_unique<PingpongSimulator>(program, device);
}

} // namespace mote::gpu
