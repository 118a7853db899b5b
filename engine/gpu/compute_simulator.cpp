#include "gpu/compute_simulator.hpp"

#include "format/limits.hpp"
#include "format/text.hpp"

#include "gl/async.hpp"
#include "gpu/compute_sources.hpp"
#include "gpu/event_queues.hpp"
#include "gpu/interaction_pass.hpp"
#include "gpu/scene_depth.hpp"
#include "gpu/strip_linker.hpp"
#include "gpu/vertex_source.hpp"
#include "modules/renderers/draw_state.hpp"
#include "runtime/snapshot.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cassert>
#include <cmath>

namespace mote::gpu {
namespace {

class ComputeSimulator final : public Simulator {
public:
    ComputeSimulator(const EmitterProgram& program, gl::Device& device)
        : program_(program), capacity_(program.capacity), device_(device),
          rank_(device, shader_source("compute/rank.comp")),
          admit_(device, shader_source("compute/admit.comp")),
          spawn_(device, spawn_source(program), &program.spawn),
          step_(device, step_source(program), &program.step), events_(program, device),
          draw_passes_(program.draws.size()), particles_{device} {
        if (!step_compacts(program))
            compact_.emplace(device, shader_source("compute/compact.comp"));
        for (const Interaction& interaction : program.interactions)
            interactions_.emplace_back(program, interaction, device);
        for (size_t draw = 0; draw < program.draws.size(); ++draw)
            vertices_.emplace_back(device);
        allocate(program.capacity.initial_slots);
        particles_.copies.reserve(0);
        if (program.table)
            particles_.table.stream(program.table->data(), program.table->size() * sizeof(float));
    }

    void reset(uint32_t next_id) override {
        const Counters counters{.next_id = next_id};
        particles_.counters.stream(&counters, sizeof counters);
        particles_.dead.clear();
        particles_.max_count = 0;
        size_read_.cancel();
        for (size_t event = 0; event < program_.events.size(); ++event)
            events_.discard(event);
    }

    void raise_capacity() override { capacity_ = program_.capacity.growable(); }

    bool set_parent(const Simulator& parent) override {
        const auto* const on_gpu = dynamic_cast<const ComputeSimulator*>(&parent);
        particles_.parents = on_gpu != nullptr ? &on_gpu->particles_ : nullptr;
        return on_gpu != nullptr;
    }

    void remove_dead() override {
        tighten_count();
        if (particles_.max_count == 0)
            return;
        bind_for_step();
        rank_.dispatch(1);
        if (compact_)
            move_survivors(compact_->with_arguments({static_cast<uint32_t>(program_.attributes.size())}));
    }

    void advance(const KernelInputs& inputs) override {
        if (particles_.max_count == 0)
            return;
        upload_copies(inputs);
        for (InteractionPass& interaction : interactions_)
            interaction.run(particles_, inputs);
        bind_for_step();
        bind_depth(inputs);
        step_.with_uniforms(inputs.uniforms);
        if (compact_)
            particles_.dispatch(step_);
        else
            move_survivors(step_);
        events_.collect(&EventOutput::in_step);
    }

    void spawn(const SpawnRequest& spawns, const KernelInputs& inputs) override {
        spawns_.stream(nullptr, spawn_request_bytes(spawns.batches.size()));
        write_spawn_request(spawns_, spawns);
        reserve_for(spawns.count);
        spawn_from(spawns_, inputs);
        events_.collect(&EventOutput::in_spawn);
    }

    void dispatch_events(size_t event, Simulator& target, const KernelInputs& target_inputs) override {
        if (particles_.max_count == 0)
            return;
        auto* const on_gpu = dynamic_cast<ComputeSimulator*>(&target);
        if (on_gpu == nullptr) {
            events_.read(event, read_spawns_);
            events_.clear(event);
            if (read_spawns_.count > 0)
                target.spawn(read_spawns_, target_inputs);
            return;
        }
        on_gpu->reserve_for(on_gpu->may_grow() ? bound_spawns(event) : limits::emitter_particles);
        on_gpu->spawn_from(events_.queue(event), target_inputs);
        events_.clear(event); // If the target is this emitter, its new particles then add to the queue.
        on_gpu->events_.collect(&EventOutput::in_spawn);
    }

    void take_events(size_t event, bool waits, const EventReceiver& receive) override {
        events_.take(event, waits, read_spawns_, receive);
    }
    void discard_events(size_t event) override { events_.discard(event); }

    VertexData prepare(size_t index, const KernelInputs& inputs, const Point& view) override {
        if (particles_.max_count == 0)
            return {};
        const Draw& draw = program_.draws[index];
        std::optional<DrawPasses>& compiled = draw_passes_[index];
        DrawPasses& passes = compiled ? *compiled : compiled.emplace(program_, draw, device_);
        StoredVertices& vertices = vertices_[index];
        vertices.stride = particles_.slots;
        vertices.is_sorted = draw.is_sorted();
        vertices.gpu_counters = &particles_.counters;
        vertices.streams.reserve(vertices.stride * draw.vertex_streams * 4);
        vertices.order.reserve(draw.is_sorted() ? vertices.stride * sizeof(uint64_t) : 0);

        bind(inputs);
        if (passes.linker)
            passes.linker->link(particles_, inputs, sorter());
        device_.set_storage(slots::storage::streams, vertices.streams);
        device_.set_storage(slots::storage::keys, vertices.order);
        device_.set_uniforms(slots::sort, draw.sort_weights(view));
        particles_.dispatch(
            passes.write_streams.with_uniforms(inputs.uniforms).with_arguments({0, particles_.slots}));
        if (draw.is_sorted())
            sorter().sort(particles_.max_count, particles_.slots);
        if (passes.select_lights) {
            gl::Buffer& lights =
                vertices.brightest ? *vertices.brightest : vertices.brightest.emplace(device_);
            lights.reserve(draw.state->max_lights * sizeof(ParticleLight));
            device_.set_storage(slots::storage::lights, lights);
            passes.select_lights->with_arguments({draw.state->max_lights}).dispatch(1);
        }
        return {.count = particles_.max_count, .gpu = &vertices};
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
            particles_.state.read(attribute * particles_.slots * 4, snapshot.column(attribute).data(),
                                  snapshot.count * 4);
        std::vector<uint32_t> dead(snapshot.count / 32 + 1);
        particles_.dead.read(0, dead.data(), dead.size() * 4);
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
                          .group_count = groups_for(count),
                          .groups = in_rows(groups_for(count)),
                          .next_id = snapshot.next_id,
                          .dropped_low = static_cast<uint32_t>(snapshot.dropped),
                          .dropped_high = static_cast<uint32_t>(snapshot.dropped >> 32U)};
        std::vector<uint32_t> dead(count / 32 + 1);
        for (size_t i = 0; i < count; ++i) {
            dead[i / 32] |= snapshot.dead[i] ? 1U << (i % 32) : 0;
            counters.dead += snapshot.dead[i] ? 1 : 0;
        }
        particles_.counters.write(0, &counters, sizeof counters);
        particles_.dead.write(0, dead.data(), dead.size() * 4);
        for (size_t attribute = 0; attribute < program_.attributes.size(); ++attribute)
            particles_.state.write(attribute * particles_.slots * 4, snapshot.column(attribute).data(),
                                   snapshot.count * 4);
        for (size_t event = 0; event < snapshot.queued.size(); ++event)
            events_.write(event, snapshot.queued[event]);
        particles_.max_count = count;
    }

    void request_counts(const KernelInputs& /*inputs*/) override {
        polled_counts_.reset();
        counts_read_.request(particles_.counters, sizeof(Counters));
    }

    std::optional<ParticleCounts> poll_counts() override {
        if (Counters counters; counts_read_.poll(&counters))
            polled_counts_ = {counters.count - counters.dead, counters.dropped()};
        return polled_counts_;
    }

    ParticleCounts particle_counts(const KernelInputs& /*inputs*/) override {
        const Counters counters = read_counters();
        return {counters.count - counters.dead, counters.dropped()};
    }

    void read_lights(size_t draw, const DrawState& state, const KernelInputs& inputs,
                     std::vector<ParticleLight>& lights) override {
        const VertexData vertices = prepare(draw, inputs, {});
        if (vertices.count == 0)
            return;
        std::vector<ParticleLight> brightest(state.max_lights);
        vertices.gpu->lights()->read(0, brightest.data(), brightest.size() * sizeof(ParticleLight));
        std::ranges::remove_copy_if(brightest, std::back_inserter(lights), &ParticleLight::is_dark);
    }

    StateRows read_state(const KernelInputs& inputs) override {
        const size_t rows = read_counters().count;
        StateRows states(program_.state, rows);
        if (!state_pass_)
            state_pass_.emplace(device_, state_source(program_), &program_.state);
        // A state is wider than the vertex data for which the buffer limit was checked, so it is read in
        // chunks.
        const size_t chunk = (size_t{1} << 23U) / states.width;
        const size_t stride = std::min(rows, chunk);
        std::vector<uint32_t> streams(stride * program_.state.outputs.size());
        gl::Buffer buffer(device_);
        buffer.reserve(streams.size() * 4);
        bind(inputs);
        device_.set_storage(slots::storage::streams, buffer);
        for (size_t first = 0; first < rows; first += chunk) {
            const size_t count = std::min(rows - first, chunk);
            state_pass_->with_uniforms(inputs.uniforms)
                .with_arguments({static_cast<uint32_t>(first), static_cast<uint32_t>(stride)})
                .dispatch(groups_for(static_cast<uint32_t>(count)));
            buffer.read(0, streams.data(), streams.size() * 4);
            states.fill(first, count, [&](size_t word, size_t i) { return streams[word * stride + i]; });
        }

        return states;
    }

private:
    struct DrawPasses {
        DrawPasses(const EmitterProgram& program, const Draw& draw, gl::Device& device)
            : write_streams(device, draw_source(program, draw), &draw.kernel) {
            if (draw.strip_kernel)
                linker.emplace(program, *draw.strip_kernel, device);
            if (draw.is_light())
                select_lights.emplace(device, lights_source(draw));
        }

        ComputePass write_streams;
        std::optional<StripLinker> linker;
        std::optional<ComputePass> select_lights;
    };

    Sorter& sorter() { return sorter_ ? *sorter_ : sorter_.emplace(device_); }

    void upload_copies(const KernelInputs& inputs) {
        if (!inputs.nearest_copy.empty())
            particles_.copies.stream(inputs.nearest_copy.data(), inputs.nearest_copy.size_bytes());
    }

    void bind(const KernelInputs& inputs) {
        upload_copies(inputs);
        particles_.bind();
    }

    void bind_depth(const KernelInputs& inputs) {
        if (program_.sweeps_depth)
            depth_.bind(device_, *inputs.level);
    }

    void bind_for_step() const {
        particles_.bind();
        device_.set_storage(slots::storage::next_state, next_state_);
        device_.set_storage(slots::storage::ranks, ranks_);
        events_.bind_sites();
    }

    // Runs a pass that writes the surviving particles to the other state buffer.
    void move_survivors(ComputePass& pass) {
        pass.dispatch_indirect(particles_.counters, offsetof(Counters, step_groups));
        std::swap(particles_.state, next_state_);
    }

    void spawn_from(const gl::Buffer& spawns, const KernelInputs& inputs) {
        bind(inputs);
        device_.set_storage(slots::storage::spawns, spawns);
        events_.bind_sites();
        bind_depth(inputs);
        admit_.with_arguments({capacity_.particles}).dispatch(1);
        spawn_.with_uniforms(inputs.uniforms)
            .dispatch_indirect(particles_.counters, offsetof(Counters, spawn_groups));
    }

    bool may_grow() const { return particles_.slots < capacity_.max_slots; }

    Counters read_counters() const {
        Counters counters;
        particles_.counters.read(0, &counters, sizeof counters);
        return counters;
    }

    // Grows the buffers, and keeps the particles.
    void allocate(uint32_t slots) {
        const auto bit_bytes = [](size_t count) { return (count / 32 + 1) * 4; };
        assert(slots >= particles_.slots);
        gl::Buffer state(device_), dead(device_);
        state.reserve(slots * program_.bytes_per_particle());
        dead.reserve(bit_bytes(slots));
        dead.clear();
        if (particles_.slots > 0) {
            for (size_t attribute = 0; attribute < program_.attributes.size(); ++attribute)
                state.copy_from(particles_.state, attribute * particles_.slots * 4, attribute * slots * 4,
                                size_t{particles_.slots} * 4);
            dead.copy_from(particles_.dead, 0, 0, bit_bytes(particles_.slots));
        }
        particles_.state = std::move(state);
        particles_.dead = std::move(dead);
        next_state_.reserve(slots * program_.bytes_per_particle());
        ranks_.reserve(2 * bit_bytes(slots));
        particles_.sums.reserve(slots * program_.sums() * 4);
        events_.reserve(slots);
        particles_.slots = slots;
    }

    // Returns an upper bound on the spawns that an event has queued. If no bound is small enough to reserve
    // room for, it waits for the GPU and returns the exact number.
    uint64_t bound_spawns(size_t event) const {
        constexpr double max_useful_bound = 1U << 16U;
        const EventOutput& output = program_.events[event];
        const double bound =
            static_cast<double>(particles_.max_count * output.max_triggers()) * std::ceil(output.max_count);
        return bound <= max_useful_bound ? static_cast<uint64_t>(bound) : events_.read_header(event).count();
    }

    // Lowers `max_count` to a recent count plus the spawns since then. Only storage that may grow needs this.
    void tighten_count() {
        if (Counters counters; size_read_.poll(&counters))
            particles_.max_count = static_cast<uint32_t>(
                std::min<uint64_t>(particles_.max_count, counters.count + spawns_since_read_));
        ++steps_since_read_;
        if (may_grow() && particles_.max_count > 0 && !size_read_.is_pending()) {
            size_read_.request(particles_.counters, sizeof(Counters));
            spawns_since_read_ = steps_since_read_ = 0;
        }
    }

    // Makes room for more particles. Storage grows to fit the upper bound on the count, without waiting for
    // the GPU, unless the bound is too large for a buffer, or the GPU is half a second behind, as in a seek.
    void reserve_for(uint64_t requested) {
        const Capacity& capacity = capacity_;
        const uint64_t spawns = std::min<uint64_t>(requested, capacity.particles);
        if (may_grow() && particles_.max_count + spawns > particles_.slots) {
            const size_t max_bytes = device_.capabilities().simulation.max_buffer_bytes;
            const size_t allowed = max_bytes / max_buffer_stride(program_);
            const bool is_far_behind =
                size_read_.is_pending() &&
                2 * steps_since_read_ > static_cast<uint64_t>(program_.steps_per_second);
            if (is_far_behind || particles_.max_count + spawns > allowed) {
                size_read_.cancel();
                particles_.max_count = read_counters().count;
            }
            const uint64_t needed = std::min<uint64_t>(particles_.max_count + spawns, capacity.max_slots);
            if (needed > allowed)
                throw Unsupported(fmt::format("the emitter {} has outgrown the {} MiB that this OpenGL "
                                              "allows in a buffer. Use the back end cpu",
                                              in_quotes(program_.name), max_bytes / limits::mebibyte));
            const auto wanted = static_cast<uint32_t>(
                std::min<size_t>(grown_slot_count(capacity, needed + 8 * spawns), allowed));
            if (needed + 8 * spawns > particles_.slots && wanted > particles_.slots)
                allocate(wanted);
        }
        spawns_since_read_ += spawns;
        particles_.max_count =
            static_cast<uint32_t>(std::min<uint64_t>(particles_.max_count + spawns, particles_.slots));
    }

    const EmitterProgram& program_;
    Capacity capacity_;
    gl::Device& device_;
    ComputePass rank_, admit_, spawn_, step_;
    std::optional<ComputePass> compact_;
    std::vector<InteractionPass> interactions_;
    EventQueues events_;
    SceneDepthBinder depth_;
    // These are compiled at first use.
    std::vector<std::optional<DrawPasses>> draw_passes_;
    std::optional<ComputePass> state_pass_;
    std::optional<Sorter> sorter_;

    ParticleBuffers particles_;
    gl::Buffer next_state_{device_}, ranks_{device_}, spawns_{device_};
    std::vector<StoredVertices> vertices_;
    SpawnRequest read_spawns_;
    gl::AsyncRead counts_read_{device_}, size_read_{device_};
    uint64_t spawns_since_read_ = 0, steps_since_read_ = 0; // Since `size_read_` was requested.
};

} // namespace

std::unique_ptr<Simulator> make_compute_simulator(const EmitterProgram& program, gl::Device& device) {
    return std::make_unique<ComputeSimulator>(program, device);
}

} // namespace mote::gpu
