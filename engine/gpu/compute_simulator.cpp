#include "gpu/compute_simulator.hpp"

#include "format/limits.hpp"
#include "format/text.hpp"
#include "gl/context.hpp"
#include "gl/shader_source.hpp"
#include "gpu/compute_sources.hpp"
#include "gpu/device_records.hpp"
#include "gpu/event_queues.hpp"
#include "gpu/interaction_pass.hpp"
#include "runtime/snapshot.hpp"

#include <fmt/core.h>

#include <algorithm>

namespace mote::gpu {
namespace {

class ComputeSimulator final : public Simulator {
public:
    ComputeSimulator(const EmitterProgram& program, gl::ProgramCache& cache)
        : program_(program), capacity_(program.capacity), cache_(cache),
          rank_(cache, gl::shader_source("compute/rank.comp")),
          admit_(cache, gl::shader_source("compute/admit.comp")),
          spawn_(cache, spawn_source(program), &program.spawn),
          step_(cache, step_source(program), &program.step), events_(program, cache),
          looks_(program.draws.size()), largest_buffer_(gl::abilities().max_buffer_bytes) {
        if (!step_compacts(program))
            compact_.emplace(cache, gl::shader_source("compute/compact.comp"));
        for (const Interaction& interaction : program.interactions)
            interactions_.emplace_back(program, interaction, cache);
        allocate(program.capacity.initial_slots);
        particles_.copies.reserve(0);
        table_.stream(program.spawn.table.data(), program.spawn.table.size() * sizeof(float));
        table_.reserve(0);
    }

    void reset(uint32_t next_id) override {
        glMemoryBarrier(GL_BUFFER_UPDATE_BARRIER_BIT);
        const Counters counters{.next_id = next_id};
        particles_.counters.stream(&counters, sizeof counters);
        particles_.dead.fill_with_zeros();
        particles_.most_in_use = 0;
        for (size_t event = 0; event < program_.events.size(); ++event)
            events_.clear(event);
    }

    void raise_capacity() override { capacity_ = program_.capacity.growable(); }

    void remove_dead() override {
        if (particles_.most_in_use == 0)
            return;
        bind_for_step();
        rank_.use();
        ComputePass::dispatch(1);
        if (compact_) {
            compact_->use()
                .set("slots", particles_.slots)
                .set("attribute_count", static_cast<uint32_t>(program_.attributes.size()));
            move_survivors();
        }
    }

    void advance(const KernelInputs& inputs) override {
        if (particles_.most_in_use == 0)
            return;
        upload_copies(inputs);
        for (InteractionPass& interaction : interactions_)
            interaction.run(particles_, inputs);
        bind_for_step();
        step_.use(inputs.uniforms).set("slots", particles_.slots);
        if (compact_)
            particles_.dispatch_for_each();
        else
            move_survivors();
        events_.collect(&EventOutput::in_step);
    }

    void spawn(const SpawnRequest& births, const KernelInputs& inputs) override {
        births_.stream(nullptr, sizeof(BirthsHeader) + births.batches.size() * sizeof(SpawnBatch));
        write_births(births_, births);
        make_room(births.count);
        spawn_from(births_, inputs);
        events_.collect(&EventOutput::in_spawn);
    }

    void dispatch_events(size_t event, Simulator& target, const KernelInputs& target_inputs) override {
        if (particles_.most_in_use == 0)
            return;
        auto* const on_device = dynamic_cast<ComputeSimulator*>(&target);
        if (on_device == nullptr) {
            events_.read(event, read_births_);
            events_.clear(event);
            if (read_births_.count > 0)
                target.spawn(read_births_, target_inputs);
            return;
        }
        on_device->make_room(on_device->may_grow() ? events_.read_header(event).count()
                                                   : limits::emitter_particles);
        on_device->spawn_from(events_.queue(event), target_inputs);
        events_.clear(event); // Before the newborn add to it, if the target is this emitter.
        on_device->events_.collect(&EventOutput::in_spawn);
    }

    Instances prepare(size_t index, const KernelInputs& inputs, const Point& view) override {
        if (particles_.most_in_use == 0)
            return {};
        const Draw& draw = program_.draws[index];
        std::optional<ComputePass>& compiled = looks_[index];
        ComputePass& look =
            compiled ? *compiled : compiled.emplace(cache_, look_source(program_, draw), &draw.look);
        StoredRecords& records = records_[index];
        records.stride = particles_.slots;
        records.is_sorted = draw.is_sorted();
        records.device_counters = &particles_.counters;

        bind(inputs);
        records.planes.reserve(records.stride * draw.drawn_planes * 4);
        records.planes.bind_storage(records_at);
        records.order.reserve(draw.is_sorted() ? records.stride * sizeof(uint64_t) : 0);
        records.order.bind_storage(keys_at);
        look.use(inputs.uniforms)
            .set("slots", particles_.slots)
            .set("first", 0)
            .set("plane_stride", particles_.slots);
        glUniform3fv(look.program().location("sort_weights"), 1, draw.sort_weights(view).data());
        particles_.dispatch_for_each();
        if (draw.is_sorted())
            (sorter_ ? *sorter_ : sorter_.emplace(cache_)).sort(particles_.most_in_use);
        glMemoryBarrier(GL_TEXTURE_FETCH_BARRIER_BIT | GL_BUFFER_UPDATE_BARRIER_BIT);
        return {.count = particles_.most_in_use, .device = &records};
    }

    Snapshot save() override {
        const Counters counters = read_counters();
        Snapshot snapshot{counters.count,
                          std::vector<uint32_t>(counters.count * program_.attributes.size()),
                          {},
                          counters.next_id,
                          counters.dropped(),
                          std::vector<SpawnRequest>(program_.events.size())};
        for (size_t attribute = 0; attribute < program_.attributes.size(); ++attribute)
            read_at(particles_.state, attribute * particles_.slots * 4, snapshot.column(attribute).data(),
                    snapshot.count * 4);
        std::vector<uint32_t> dead(snapshot.count / 32 + 1);
        particles_.dead.read(dead.data(), dead.size() * 4);
        for (size_t i = 0; i < snapshot.count; ++i)
            snapshot.dead.push_back((dead[i / 32] >> (i % 32) & 1U) != 0);
        for (size_t event = 0; event < snapshot.queued.size(); ++event)
            events_.read(event, snapshot.queued[event]);
        return snapshot;
    }

    void restore(const Snapshot& snapshot, const KernelInputs& /*inputs*/) override {
        const auto count = static_cast<uint32_t>(snapshot.count);
        reset(0);
        if (count > particles_.slots)
            allocate(count);
        Counters counters{.count = count,
                          .group_count = (count + group_size - 1) / group_size,
                          .groups = groups_for(count),
                          .next_id = snapshot.next_id,
                          .dropped_low = static_cast<uint32_t>(snapshot.dropped),
                          .dropped_high = static_cast<uint32_t>(snapshot.dropped >> 32U)};
        std::vector<uint32_t> dead(count / 32 + 1);
        for (size_t i = 0; i < count; ++i) {
            dead[i / 32] |= snapshot.dead[i] ? 1U << (i % 32) : 0;
            counters.dead += snapshot.dead[i] ? 1 : 0;
        }
        write_at(particles_.counters, 0, &counters, sizeof counters);
        write_at(particles_.dead, 0, dead.data(), dead.size() * 4);
        for (size_t attribute = 0; attribute < program_.attributes.size(); ++attribute)
            write_at(particles_.state, attribute * particles_.slots * 4, snapshot.column(attribute).data(),
                     snapshot.count * 4);
        for (size_t event = 0; event < snapshot.queued.size(); ++event)
            write_births(events_.queue(event), snapshot.queued[event]);
        particles_.most_in_use = count;
    }

    ParticleCounts particle_counts(const KernelInputs& /*inputs*/) override {
        const Counters counters = read_counters();
        return {counters.count - counters.dead, counters.dropped()};
    }

    std::vector<ParticleState> read_state(const KernelInputs& inputs) override {
        std::vector<ParticleState> states(read_counters().count);
        if (!state_pass_)
            state_pass_.emplace(cache_, state_source(program_), &program_.state);
        // In pieces, since a state is wider than the records by which the buffers' limit was checked.
        constexpr size_t piece = size_t{1} << 18U;
        const size_t stride = std::min(states.size(), piece);
        std::vector<uint32_t> planes(stride * program_.state.outputs.size());
        gl::Buffer buffer;
        buffer.reserve(planes.size() * 4);
        bind(inputs);
        buffer.bind_storage(records_at);
        for (size_t first = 0; first < states.size(); first += piece) {
            const size_t count = std::min(states.size() - first, piece);
            state_pass_->use(inputs.uniforms)
                .set("slots", particles_.slots)
                .set("first", static_cast<uint32_t>(first))
                .set("plane_stride", static_cast<uint32_t>(stride));
            ComputePass::dispatch(static_cast<uint32_t>((count + group_size - 1) / group_size));
            glMemoryBarrier(GL_BUFFER_UPDATE_BARRIER_BIT);
            buffer.read(planes.data(), planes.size() * 4);
            decode_states(std::span(states).subspan(first, count),
                          [&](size_t word, size_t i) { return planes[word * stride + i]; });
        }

        return states;
    }

private:
    void upload_copies(const KernelInputs& inputs) {
        if (!inputs.nearest_copy.empty())
            particles_.copies.stream(inputs.nearest_copy.data(), inputs.nearest_copy.size_bytes());
    }

    void bind(const KernelInputs& inputs) {
        upload_copies(inputs);
        particles_.bind();
    }

    void bind_for_step() const {
        particles_.bind();
        next_state_.bind_storage(next_state_at);
        ranks_.bind_storage(ranks_at);
        events_.bind_sites();
    }

    // With the current shader, which writes them to the other buffer.
    void move_survivors() {
        ComputePass::dispatch_indirect(particles_.counters, offsetof(Counters, step_groups));
        std::swap(particles_.state, next_state_);
    }

    void spawn_from(const gl::Buffer& births, const KernelInputs& inputs) {
        bind(inputs);
        births.bind_storage(births_at);
        table_.bind_storage(table_at);
        events_.bind_sites();
        admit_.use().set("slots", particles_.slots).set("capacity", capacity_.particles);
        ComputePass::dispatch(1);
        spawn_.use(inputs.uniforms).set("slots", particles_.slots);
        ComputePass::dispatch_indirect(particles_.counters, offsetof(Counters, birth_groups));
    }

    bool may_grow() const { return particles_.slots < capacity_.max_slots; }

    Counters read_counters() const {
        glMemoryBarrier(GL_BUFFER_UPDATE_BARRIER_BIT);
        Counters counters;
        particles_.counters.read(&counters, sizeof counters);
        return counters;
    }

    // Keeps the particles that there are.
    void allocate(uint32_t slots) {
        const auto bit_bytes = [](size_t count) { return (count / 32 + 1) * 4; };
        gl::Buffer state, dead;
        state.reserve(slots * program_.bytes_per_particle());
        dead.reserve(bit_bytes(slots));
        dead.fill_with_zeros();
        if (particles_.slots > 0) {
            for (size_t attribute = 0; attribute < program_.attributes.size(); ++attribute)
                copy_between(particles_.state, attribute * particles_.slots * 4, state, attribute * slots * 4,
                             size_t{particles_.slots} * 4);
            copy_between(particles_.dead, 0, dead, 0, bit_bytes(particles_.slots));
        }
        particles_.state = std::move(state);
        particles_.dead = std::move(dead);
        next_state_.reserve(slots * program_.bytes_per_particle());
        ranks_.reserve(2 * bit_bytes(slots));
        particles_.sums.reserve(slots * program_.sums() * 4);
        events_.reserve(slots);
        particles_.slots = slots;
    }

    // Only where no bound was proved does this read the count back, and only when the births since the last
    // time could have filled the slots.
    void make_room(uint64_t asked) {
        const Capacity& capacity = capacity_;
        const uint64_t births = std::min<uint64_t>(asked, capacity.particles);
        if (may_grow() && particles_.most_in_use + births > particles_.slots) {
            particles_.most_in_use = read_counters().count;
            const uint64_t needed = std::min<uint64_t>(particles_.most_in_use + births, capacity.max_slots);
            const size_t allowed = largest_buffer_ / max_buffer_stride(program_);
            if (needed > allowed)
                throw Unsupported(fmt::format("the emitter {} has outgrown the {} MiB that this OpenGL "
                                              "allows in a buffer. Use the back end cpu",
                                              in_quotes(program_.name), largest_buffer_ / limits::mebibyte));
            const auto wanted = static_cast<uint32_t>(
                std::min<size_t>(grown_slot_count(capacity, needed + 8 * births), allowed));
            if (needed + 8 * births > particles_.slots && wanted > particles_.slots)
                allocate(wanted);
        }
        particles_.most_in_use =
            static_cast<uint32_t>(std::min<uint64_t>(particles_.most_in_use + births, particles_.slots));
    }

    const EmitterProgram& program_;
    Capacity capacity_;
    gl::ProgramCache& cache_;
    ComputePass rank_, admit_, spawn_, step_;
    std::optional<ComputePass> compact_;
    std::vector<InteractionPass> interactions_;
    EventQueues events_;
    // These are compiled at first use.
    std::vector<std::optional<ComputePass>> looks_;
    std::optional<ComputePass> state_pass_;
    std::optional<Sorter> sorter_;

    DeviceParticles particles_;
    gl::Buffer next_state_, ranks_, births_, table_;
    std::vector<StoredRecords> records_ = std::vector<StoredRecords>(program_.draws.size());
    SpawnRequest read_births_;
    size_t largest_buffer_;
};

} // namespace

std::unique_ptr<Simulator> make_compute_simulator(const EmitterProgram& program, gl::ProgramCache& cache) {
    return std::make_unique<ComputeSimulator>(program, cache);
}

} // namespace mote::gpu
