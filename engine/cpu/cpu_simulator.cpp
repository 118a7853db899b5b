#include "cpu/cpu_simulator.hpp"

#include "cpu/draw_sorter.hpp"
#include "cpu/event_queue.hpp"
#include "cpu/interaction_pass.hpp"
#include "cpu/spawn_inputs.hpp"
#include "runtime/snapshot.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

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

struct Routines {
    explicit Routines(const EmitterProgram& program)
        : spawn(program.spawn, attribute_destinations(program, false)),
          step(program.step, attribute_destinations(program, true)), extent(program.extent) {
        for (const Draw& draw : program.draws)
            looks.emplace_back(draw.look, to_arrays(draw.look));
    }

    Bytecode spawn, step, extent;
    std::vector<Bytecode> looks;
};

// The first few draws are worked out along with the step that a frame follows, while a block is in the cache.
constexpr size_t most_looks_with_step = 4;
// Their blocks. Clearing an array of optional ones would be a tenth of a small emitter's step.
class Looks {
public:
    Looks() {}
    ~Looks() { std::destroy_n(blocks_, count_); }
    Looks(const Looks&) = delete;
    Looks& operator=(const Looks&) = delete;

    BlockRunner& add(const Bytecode& routine, std::span<const double> uniforms, Workspace& workspace) {
        std::construct_at(&blocks_[count_], routine, uniforms, workspace);
        return blocks_[count_++];
    }
    BlockRunner& operator[](size_t draw) { return blocks_[draw]; }

private:
    union {
        BlockRunner blocks_[most_looks_with_step];
    };
    size_t count_ = 0;
};

class CpuSimulator final : public Simulator {
public:
    CpuSimulator(const EmitterProgram& program, ThreadPool& workers)
        : program_(program), capacity_(program.capacity),
          routines_(std::static_pointer_cast<const Routines>(
              workers.shared(&program, [&] { return std::make_shared<const Routines>(program); }))),
          particles_{program, workers, {program.attributes.size(), program.capacity.initial_slots}},
          drawn_(program.draws.size()) {
        for (const Interaction& interaction : program.interactions)
            interactions_.emplace_back(interaction);
        for (const EventOutput& event : program.events)
            events_.push_back(std::make_unique<EventQueue>(event.max_batches));
    }

    void reset(uint32_t next_id) override {
        store_.clear();
        next_id_ = next_id;
        dropped_ = 0;
        looks_with_step_ = 0;
        for (const auto& queue : events_)
            queue->take();
    }

    void raise_capacity() override { capacity_ = program_.capacity.growable(); }

    void remove_dead() override {
        if (is_one_of_many())
            fetch_early(store_.column(1) - store_.lead(), program_.attributes.size() - 1,
                        static_cast<size_t>(store_.column(1) - store_.column(0)),
                        store_.lead() + store_.size());
        store_.remove_dead(particles_.workers);
    }

    void advance(const KernelInputs& inputs) override {
        // An emitter that was drawn in the last frame will probably be drawn in this one. A single block
        // waits for `precompute_frame`: it is still in the cache then, and its births would mean running the
        // looks twice.
        looks_with_step_ =
            !inputs.frame.empty() && was_drawn_ && store_.size() > largest_block ? early_looks() : 0;
        frame_number_ = inputs.frame_number;
        // A vector that straddles two lines of the cache costs about double, so a step starts on a line.
        const size_t lead = interactions_.empty() && events_.empty() ? store_.lead() : 0;
        for (size_t draw = 0; draw < looks_with_step_; ++draw)
            reserve_planes(draw, lead);
        if (store_.size() == 0)
            return;
        if (!interactions_.empty())
            particles_.sums.reserve(program_.sums(), store_.slots());
        for (InteractionPass& interaction : interactions_)
            interaction.run(particles_, inputs);
        run_into_store(routines_->step, 0, lead, inputs, &EventOutput::in_step,
                       [&](BlockRunner& block, ptrdiff_t first, size_t count) {
                           particles_.bind(block, first, count, inputs);
                       });
    }

    void spawn(const SpawnRequest& births, const KernelInputs& inputs) override {
        const size_t room = std::min(capacity_.particles - (store_.size() - store_.dead()),
                                     capacity_.max_slots - store_.size());
        const size_t admitted = std::min<uint64_t>(births.count, room), base = store_.size();
        dropped_ += births.count - admitted;
        if (base + admitted > store_.slots() || inputs.frame.empty() || inputs.frame_number != frame_number_)
            looks_with_step_ = 0;
        if (base + admitted > store_.slots())
            store_.grow(grown_slot_count(capacity_, base + admitted));
        store_.append(admitted, particles_.workers);
        run_into_store(routines_->spawn, base, 0, inputs, &EventOutput::in_spawn,
                       [&](BlockRunner& block, ptrdiff_t first, size_t count) {
                           fill_spawn_inputs(block, births.batches, next_id_,
                                             static_cast<size_t>(first) - base, count, inputs);
                       });
        next_id_ += static_cast<uint32_t>(admitted);
    }

    void dispatch_events(size_t event, Simulator& target, const KernelInputs& target_inputs) override {
        if (const SpawnRequest& births = events_[event]->take(); births.count > 0)
            target.spawn(births, target_inputs);
    }

    void precompute_frame(const KernelInputs& inputs) override {
        if (!std::exchange(was_drawn_, false) || store_.size() > largest_block)
            return;
        const size_t lead = store_.lead();
        Workspace workspace;
        looks_with_step_ = early_looks();
        for (size_t draw = 0; draw < looks_with_step_; ++draw) {
            const Bytecode& routine = routines_->looks[draw];
            reserve_planes(draw, lead);
            if (const Planes& planes = drawn_[draw].planes; is_one_of_many())
                fetch_early(planes[0], program_.draws[draw].drawn_planes, planes.stride(),
                            lead + store_.size());
            BlockRunner block(routine, inputs.uniforms, workspace);
            for (size_t place = 0; place < lead + store_.size(); place += routine.block_size()) {
                const ptrdiff_t first = static_cast<ptrdiff_t>(place) - static_cast<ptrdiff_t>(lead);
                const size_t count = std::min(routine.block_size(), lead + store_.size() - place);
                particles_.bind(block, first, count, inputs);
                run_look(draw, block, first, count);
            }
        }
        frame_number_ = inputs.frame_number;
    }

    bool expand_bounds(const KernelInputs& inputs,
                       const std::function<bool(const BoundingBox&)>& is_enough) override {
        Workspace workspace;
        BlockRunner block(routines_->extent, inputs.uniforms, workspace);
        std::optional<BoundingBox> all;
        // The first few particles mostly settle it.
        for (size_t first = 0, count = 0; first < store_.size(); first += count) {
            count =
                std::min(first == 0 ? line_floats : routines_->extent.block_size(), store_.size() - first);
            particles_.bind(block, static_cast<ptrdiff_t>(first), count, inputs);
            block.run(count);
            const double reach = std::max(lowest_and_highest(block.output(3), count).second, 0.F);
            BoundingBox part;
            for (size_t axis = 0; axis < 3; ++axis) {
                const auto [low, high] = lowest_and_highest(block.output(axis), count);
                part.low[axis] = low - reach;
                part.high[axis] = high + reach;
            }
            merge_bounds(all, part);
            if (is_enough(*all))
                break;
        }
        return true;
    }

    Instances prepare(size_t index, const KernelInputs& inputs, const Point& view) override {
        const Draw& draw = program_.draws[index];

        was_drawn_ = true;
        if (index >= looks_with_step_ || inputs.frame_number != frame_number_) {
            looks_with_step_ = std::min(looks_with_step_, index);
            reserve_planes(index, 0);
            particles_.for_each_block(routines_->looks[index], inputs,
                                      [&](BlockRunner& block, size_t first, size_t count) {
                                          run_look(index, block, static_cast<ptrdiff_t>(first), count);
                                      });
        }
        Instances instances{store_.size(), plane_of(index, 0), drawn_[index].planes.stride()};
        if (draw.is_sorted())
            instances.order = drawn_[index].sorter.sort(
                {plane_of(index, draw.sort_planes[0]), plane_of(index, draw.sort_planes[1]),
                 plane_of(index, draw.sort_planes[2])},
                draw.sort_weights(view), store_.size(), store_.slots());
        return instances;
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
                snapshot.words[attribute * snapshot.count + i] = load_bits(store_.column(attribute) + i);
        for (size_t i = 0; i < snapshot.count; ++i)
            snapshot.dead.push_back(store_.is_dead(i));
        for (const auto& queue : events_)
            snapshot.queued.push_back(queue->queued());
        return snapshot;
    }

    void restore(const Snapshot& snapshot, const KernelInputs& /*inputs*/) override {
        reset(snapshot.next_id);
        dropped_ = snapshot.dropped;
        if (snapshot.count > store_.slots())
            store_.grow(grown_slot_count(capacity_, snapshot.count));
        store_.append(snapshot.count, particles_.workers);
        for (size_t attribute = 0; attribute < program_.attributes.size(); ++attribute)
            for (size_t i = 0; i < snapshot.count; ++i)
                set_bits(store_.column(attribute) + i, snapshot.words[attribute * snapshot.count + i]);
        for (size_t i = 0; i < snapshot.count; ++i)
            if (const uint64_t bit = 1; snapshot.dead[i])
                store_.mark_dead(i, &bit, 1);
        for (size_t event = 0; event < events_.size(); ++event)
            events_[event]->queued() = snapshot.queued[event];
    }

    ParticleCounts particle_counts(const KernelInputs& /*inputs*/) override {
        return {static_cast<uint32_t>(store_.size() - store_.dead()), dropped_};
    }

    std::vector<ParticleState> read_state(const KernelInputs& inputs) override {
        std::vector<ParticleState> states(store_.size());
        particles_.for_each_block(
            Bytecode(program_.state), inputs, [&](BlockRunner& block, size_t first, size_t count) {
                block.run(count);
                decode_states(std::span(states).subspan(first, count),
                              [&](size_t word, size_t i) { return load_bits(block.output(word) + i); });
            });
        return states;
    }

private:
    struct Drawn {
        Planes planes;
        size_t lead = 0; // Places in each plane before the first particle.
        DrawSorter sorter;
    };

    size_t early_looks() const { return std::min(drawn_.size(), most_looks_with_step); }
    // A small emitter probably is, and then it has left the cache since its last step.
    bool is_one_of_many() const { return store_.size() <= largest_block / 4; }
    // Some 8 MB of attributes.
    bool outgrows_cache() const { return store_.size() * program_.attributes.size() > 2'000'000; }

    void reserve_planes(size_t draw, size_t lead) {
        drawn_[draw].planes.reserve(program_.draws[draw].look.outputs.size(), store_.slots() + line_floats);
        drawn_[draw].lead = lead;
    }

    float* plane_of(size_t draw, size_t plane) const {
        return drawn_[draw].planes[plane] + drawn_[draw].lead;
    }

    void run_look(size_t draw, BlockRunner& block, ptrdiff_t first, size_t count) const {
        for (size_t plane = 0, planes = program_.draws[draw].look.outputs.size(); plane < planes; ++plane)
            block.bind_output(plane, plane_of(draw, plane) + first);
        block.run(count, outgrows_cache());
    }

    // Runs `spawn` or `step` on the particles from `base` on, and on `lead` unused places before them.
    // bind(block, first, count) gives it its inputs.
    template <class Bind>
    void run_into_store(const Bytecode& routine, size_t base, size_t lead, const KernelInputs& inputs,
                        EventOutput::Sites EventOutput::*sites, const Bind& bind) {
        const size_t attributes = program_.attributes.size();
        particles_.workers.parallel_for(lead + store_.size() - base, grain, [&](size_t begin, size_t end) {
            Workspace workspace;
            BlockRunner block(routine, inputs.uniforms, workspace);
            Looks looks;
            size_t size = routine.block_size();
            for (size_t draw = 0; draw < looks_with_step_; ++draw)
                size = std::min(
                    size, looks.add(routines_->looks[draw], inputs.frame, workspace).routine().block_size());

            // The last block writes past its end, but only onto slots that are free.
            for (size_t place = begin; place < end; place += size) {
                const size_t count = std::min(size, end - place);
                const ptrdiff_t first = static_cast<ptrdiff_t>(base + place) - static_cast<ptrdiff_t>(lead);
                bind(block, first, count);
                for (size_t i = 0; i < attributes; ++i)
                    block.bind_output(i, store_.column(i) + first);
                block.run(count, outgrows_cache());

                const size_t unused = place == 0 ? lead : 0;
                if (std::array<uint64_t, largest_block / 64> dead;
                    false_flags_to_bits(block.output(attributes) + unused, count - unused, dead.data()))
                    store_.mark_dead(base + place + unused - lead, dead.data(), count - unused);
                for (size_t i = 0; i < events_.size(); ++i)
                    events_[i]->collect(block, program_.events[i].*sites, base + place, count);
                for (size_t draw = 0; draw < looks_with_step_; ++draw) {
                    particles_.bind(looks[draw], first, count, inputs);
                    run_look(draw, looks[draw], first, count);
                }
            }
        });
        for (const auto& queue : events_)
            queue->end_pass();
    }

    const EmitterProgram& program_;
    Capacity capacity_;
    std::shared_ptr<const Routines> routines_;
    Particles particles_;
    ParticleStore& store_ = particles_.store;
    std::vector<InteractionPass> interactions_;
    std::vector<std::unique_ptr<EventQueue>> events_;
    std::vector<Drawn> drawn_;
    size_t looks_with_step_ = 0; // The draws whose planes hold all the particles, for the frame below.
    uint64_t frame_number_ = 0;
    bool was_drawn_ = false;
    uint32_t next_id_ = 0;
    uint64_t dropped_ = 0;
};

} // namespace

std::unique_ptr<Simulator> make_simulator(const EmitterProgram& program, ThreadPool& workers) {
    return std::make_unique<CpuSimulator>(program, workers);
}

} // namespace mote::cpu
