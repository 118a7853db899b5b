#include "cpu/cpu_simulator.hpp"

#include "cpu/particle_store.hpp"
#include "cpu/routine.hpp"

#include <algorithm>

namespace mote::cpu {
namespace {

using ir::Bank;

// Particles in one task: some tens of microseconds of the lightest work.
constexpr size_t grain = 16 * block_size;

std::vector<Destination> attribute_destinations(const EmitterProgram& program, bool in_place) {
    std::vector<Destination> destinations;
    for (uint32_t i = 0; i < program.attributes.size(); ++i)
        destinations.push_back(
            {true, in_place ? std::optional(ir::Input{Bank::attribute, i}) : std::nullopt});
    return destinations;
}

// Grows without clearing, and never shrinks.
template <class T>
class Scratch {
public:
    T* reserve(size_t size) {
        if (size > size_) {
            values_ = std::make_unique_for_overwrite<T[]>(size);
            size_ = size;
        }
        return values_.get();
    }

private:
    std::unique_ptr<T[]> values_;
    size_t size_ = 0;
};

class CpuSimulator final : public Simulator {
public:
    CpuSimulator(const EmitterProgram& program, Workers& workers)
        : program_(program), workers_(workers),
          store_(program.attributes.size(), program.capacity.initial_slots),
          spawn_(program.spawn, attribute_destinations(program, false)),
          step_(program.step, attribute_destinations(program, true)) {
        for (const Draw& draw : program.draws)
            looks_.emplace_back(draw.look);
    }

    void reset(uint32_t next_id) override {
        store_.clear();
        next_id_ = next_id;
        dropped_ = 0;
    }

    void advance(const KernelInputs& inputs) override {
        store_.remove_dead(workers_);
        for_blocks(step_, store_.size(), inputs, [&](Block& block, size_t first, size_t count) {
            bind_particles(step_, block, first, count, inputs);
            run_into_store(block, first, count);
        });
    }

    void spawn(const Births& births, const KernelInputs& inputs) override {
        const Capacity& capacity = program_.capacity;
        const size_t room = std::min(capacity.particles - (store_.size() - store_.dead()),
                                     capacity.most_slots - store_.size());
        const size_t admitted = std::min<uint64_t>(births.count, room), base = store_.size();
        dropped_ += births.count - admitted;
        if (base + admitted > store_.slots())
            store_.grow(grown_slots(capacity, base + admitted));
        store_.append(admitted);

        for_blocks(spawn_, admitted, inputs, [&](Block& block, size_t first, size_t count) {
            for (size_t i = 0; i < spawn_.inputs().size(); ++i)
                fill_birth_input(spawn_.inputs()[i], births.batches, first, count, inputs,
                                 block.fill_input(i));
            run_into_store(block, base + first, count);
        });
        next_id_ += static_cast<uint32_t>(admitted);
    }

    Instances prepare(size_t draw, const KernelInputs& inputs) override {
        const size_t width = program_.draws[draw].instance_words, count = store_.size();
        float* const records = records_.reserve(store_.slots() * width);
        uint64_t* const keys = program_.draws[draw].sorted ? keys_.reserve(store_.slots()) : nullptr;
        write_records(looks_[draw], width, inputs, records, keys);
        if (keys == nullptr)
            return {{records, count * width}};

        sort({keys, count});
        float* const sorted = sorted_records_.reserve(store_.slots() * width);
        workers_.for_ranges(count, grain, [&](size_t begin, size_t end) {
            for (size_t i = begin; i < end; ++i) {
                const float* const record = records + static_cast<uint32_t>(keys[i]) * width;
                for (size_t word = 0; word < width; word += 4)
                    std::memcpy(sorted + i * width + word, record + word, 4 * sizeof(float));
            }
        });
        return {{sorted, count * width}};
    }

    Population population() override {
        return {static_cast<uint32_t>(store_.size() - store_.dead()), dropped_};
    }

    std::vector<ParticleState> read_state(const KernelInputs& inputs) override {
        std::vector<ParticleState> states(store_.size());
        Routine routine(program_.state);
        write_records(routine, sizeof(ParticleState) / 4, inputs, reinterpret_cast<float*>(states.data()),
                      nullptr);
        return states;
    }

private:
    // Calls work(block, first, count) for the blocks of [0, total).
    template <class Work>
    void for_blocks(Routine& routine, size_t total, const KernelInputs& inputs, const Work& work) {
        if (total == 0)
            return;
        routine.set_uniforms(inputs.uniforms);
        workers_.for_ranges(total, grain, [&](size_t begin, size_t end) {
            Block block(routine);
            for (size_t first = begin; first < end; first += block_size)
                work(block, first, std::min(block_size, end - first));
        });
    }

    void bind_particles(const Routine& routine, Block& block, size_t first, size_t count,
                        const KernelInputs& inputs) const {
        for (size_t i = 0; i < routine.inputs().size(); ++i) {
            const ir::Input input = routine.inputs()[i];
            if (input.bank == Bank::attribute) {
                block.bind_input(i, store_.column(input.index) + first);
            } else {
                const float* const copies = store_.column(program_.copy_attribute.value_or(0)) + first;
                std::transform(copies, copies + count, block.fill_input(i),
                               [&](float copy) { return inputs.nearest_copy[static_cast<size_t>(copy)]; });
            }
        }
    }

    void fill_birth_input(ir::Input input, std::span<const BirthBatch> batches, size_t first, size_t count,
                          const KernelInputs& inputs, float* values) const {
        const auto which = static_cast<BirthInput>(input.index);
        auto batch = std::upper_bound(batches.begin(), batches.end(), first,
                                      [](size_t birth, const BirthBatch& b) { return birth < b.first; }) -
                     1;
        for (size_t done = 0; done < count; ++batch) {
            const size_t end =
                batch + 1 == batches.end() ? count : std::min<size_t>(batch[1].first - first, count);
            if (input.bank == Bank::copy) {
                std::fill(values + done, values + end, inputs.nearest_copy[static_cast<size_t>(batch->copy)]);
            } else if (which == BirthInput::number || which == BirthInput::id) {
                const uint32_t origin =
                    static_cast<uint32_t>(first) + (which == BirthInput::id ? next_id_ : -batch->first);
                for (size_t i = done; i < end; ++i)
                    set_bits(values + i, origin + static_cast<uint32_t>(i));
            } else {
                const uint32_t bits =
                    std::bit_cast<std::array<uint32_t, birth_batch_words>>(*batch)[input.index];
                for (size_t i = done; i < end; ++i)
                    set_bits(values + i, bits);
            }
            done = end;
        }
    }

    // For `spawn` and `step`.
    void run_into_store(Block& block, size_t first, size_t count) {
        const size_t attributes = program_.attributes.size();
        for (size_t i = 0; i < attributes; ++i)
            block.bind_output(i, store_.column(i) + first);
        block.run(count);
        std::array<uint64_t, block_size / 64> dead{};
        false_flags_to_bits(block.output(attributes), count, dead.data());
        store_.mark_dead(first, dead.data(), count);
    }

    // With `keys`, the output after the record is a sort key; the particle's place breaks ties.
    void write_records(Routine& routine, size_t width, const KernelInputs& inputs, float* records,
                       uint64_t* keys) {
        for_blocks(routine, store_.size(), inputs, [&](Block& block, size_t first, size_t count) {
            bind_particles(routine, block, first, count, inputs);
            block.run(count);
            interleave(block.outputs(), width, count, records + first * width);
            for (size_t i = 0; keys != nullptr && i < count; ++i)
                keys[first + i] = uint64_t{bits_at(block.output(width) + i)} << 32U | (first + i);
        });
    }

    const EmitterProgram& program_;
    Workers& workers_;
    ParticleStore store_;
    Routine spawn_, step_;
    std::vector<Routine> looks_;
    Scratch<float> records_, sorted_records_;
    Scratch<uint64_t> keys_;
    uint32_t next_id_ = 0;
    uint64_t dropped_ = 0;
};

} // namespace

std::unique_ptr<Simulator> make_simulator(const EmitterProgram& program, Workers& workers) {
    return std::make_unique<CpuSimulator>(program, workers);
}

} // namespace mote::cpu
