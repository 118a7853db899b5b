#include "cpu/cpu_simulator.hpp"

#include "cpu/event_queue.hpp"
#include "cpu/interaction_pass.hpp"
#include "runtime/snapshot.hpp"

#include <algorithm>
#include <deque>

namespace mote::cpu {
namespace {

using ir::Bank;

std::vector<Destination> attribute_destinations(const EmitterProgram& program, bool in_place) {
    std::vector<Destination> destinations;
    for (uint32_t i = 0; i < program.attributes.size(); ++i)
        destinations.push_back(
            {true, in_place ? std::optional(ir::Input{Bank::attribute, i}) : std::nullopt});
    return destinations;
}

class CpuSimulator final : public Simulator {
public:
    CpuSimulator(const EmitterProgram& program, Workers& workers)
        : program_(program), particles_{program,
                                        workers,
                                        {program.attributes.size(), program.capacity.initial_slots}},
          spawn_(program.spawn, attribute_destinations(program, false)),
          step_(program.step, attribute_destinations(program, true)) {
        for (const Draw& draw : program.draws)
            looks_.emplace_back(draw.look);
        for (const Interaction& interaction : program.interactions)
            interactions_.emplace_back(interaction);
        for (const EventOutput& event : program.events)
            events_.emplace_back(event.most_batches);
    }

    void reset(uint32_t next_id) override {
        store_.clear();
        next_id_ = next_id;
        dropped_ = 0;
        for (EventQueue& queue : events_)
            queue.take();
    }

    void remove_dead() override { store_.remove_dead(particles_.workers); }

    void advance(const KernelInputs& inputs) override {
        if (store_.size() == 0)
            return;
        particles_.sums.reserve(program_.sums(), store_.slots());
        for (InteractionPass& interaction : interactions_)
            interaction.run(particles_, inputs);
        particles_.for_each_block(step_, inputs, [&](Block& block, size_t first, size_t count) {
            run_into_store(block, first, count, &EventOutput::in_step);
        });
        for (EventQueue& queue : events_)
            queue.end_pass();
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

        particles_.for_blocks(spawn_, admitted, inputs, [&](Block& block, size_t first, size_t count) {
            for (size_t i = 0; i < spawn_.inputs().size(); ++i)
                fill_birth_input(spawn_.inputs()[i], births.batches, first, count, inputs,
                                 block.fill_input(i));
            run_into_store(block, base + first, count, &EventOutput::in_spawn);
        });
        next_id_ += static_cast<uint32_t>(admitted);
        for (EventQueue& queue : events_)
            queue.end_pass();
    }

    void hand_over(size_t event, Simulator& target, const KernelInputs& target_inputs) override {
        if (const Births& births = events_[event].take(); births.count > 0)
            target.spawn(births, target_inputs);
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
        particles_.workers.for_ranges(count, grain, [&](size_t begin, size_t end) {
            for (size_t i = begin; i < end; ++i) {
                const float* const record = records + static_cast<uint32_t>(keys[i]) * width;
                for (size_t word = 0; word < width; word += 4)
                    std::memcpy(sorted + i * width + word, record + word, 4 * sizeof(float));
            }
        });
        return {{sorted, count * width}};
    }

    Snapshot save() override {
        Snapshot snapshot{store_.size(),
                          std::vector<uint32_t>(store_.size() * program_.attributes.size()),
                          {},
                          next_id_,
                          dropped_,
                          {}};
        for (size_t attribute = 0; attribute < program_.attributes.size(); ++attribute)
            for (size_t i = 0; i < snapshot.count; ++i)
                snapshot.words[attribute * snapshot.count + i] = bits_at(store_.column(attribute) + i);
        for (size_t i = 0; i < snapshot.count; ++i)
            snapshot.dead.push_back(store_.is_dead(i));
        for (EventQueue& queue : events_)
            snapshot.queued.push_back(queue.queued());
        return snapshot;
    }

    void restore(const Snapshot& snapshot) override {
        reset(snapshot.next_id);
        dropped_ = snapshot.dropped;
        if (snapshot.count > store_.slots())
            store_.grow(grown_slots(program_.capacity, snapshot.count));
        store_.append(snapshot.count);
        for (size_t attribute = 0; attribute < program_.attributes.size(); ++attribute)
            for (size_t i = 0; i < snapshot.count; ++i)
                set_bits(store_.column(attribute) + i, snapshot.words[attribute * snapshot.count + i]);
        for (size_t i = 0; i < snapshot.count; ++i)
            if (const uint64_t bit = 1; snapshot.dead[i])
                store_.mark_dead(i, &bit, 1);
        for (size_t event = 0; event < events_.size(); ++event)
            events_[event].queued() = snapshot.queued[event];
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
    void run_into_store(Block& block, size_t first, size_t count, EventOutput::Sites EventOutput::*sites) {
        const size_t attributes = program_.attributes.size();
        for (size_t i = 0; i < attributes; ++i)
            block.bind_output(i, store_.column(i) + first);
        block.run(count);
        std::array<uint64_t, largest_block / 64> dead{};
        false_flags_to_bits(block.output(attributes), count, dead.data());
        store_.mark_dead(first, dead.data(), count);
        for (size_t i = 0; i < events_.size(); ++i)
            events_[i].collect(block, program_.events[i].*sites, first, count);
    }

    // With `keys`, the output after the record is a sort key; the particle's place breaks ties.
    void write_records(Routine& routine, size_t width, const KernelInputs& inputs, float* records,
                       uint64_t* keys) {
        particles_.for_each_block(routine, inputs, [&](Block& block, size_t first, size_t count) {
            block.run(count);
            interleave(block.outputs(), width, count, records + first * width);
            for (size_t i = 0; keys != nullptr && i < count; ++i)
                keys[first + i] = uint64_t{bits_at(block.output(width) + i)} << 32U | (first + i);
        });
    }

    const EmitterProgram& program_;
    Particles particles_;
    ParticleStore& store_ = particles_.store;
    Routine spawn_, step_;
    std::vector<Routine> looks_;
    std::vector<InteractionPass> interactions_;
    std::deque<EventQueue> events_;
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
