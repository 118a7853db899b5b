#include "gpu/compute_simulator.hpp"

#include "format/limits.hpp"
#include "format/text.hpp"
#include "gl/context.hpp"
#include "gl/shader_source.hpp"
#include "gpu/compute_sources.hpp"
#include "gpu/sorter.hpp"

#include <fmt/core.h>

#include <algorithm>

namespace mote::gpu {
namespace {

// As in common.glsl, which explains it.
struct Counters {
    uint32_t quad_vertices = 4, count = 0, first_vertex = 0, base_instance = 0;
    std::array<uint32_t, 3> groups{}, step_groups{}, birth_groups{};
    uint32_t dead = 0, stepped = 0, admitted = 0, next_id = 0, dropped_low = 0, dropped_high = 0;
};

class ComputeSimulator final : public Simulator {
public:
    ComputeSimulator(const EmitterProgram& program, gl::ProgramCache& cache)
        : program_(program), cache_(cache), rank_(cache, gl::shader_source("compute/rank.comp")),
          admit_(cache, gl::shader_source("compute/admit.comp")),
          spawn_(cache, spawn_source(program), &program.spawn),
          step_(cache, step_source(program), &program.step), looks_(program.draws.size()),
          largest_buffer_(gl::abilities().largest_buffer) {
        allocate(program.capacity.initial_slots);
        copies_.reserve(0);
    }

    void reset(uint32_t next_id) override {
        glMemoryBarrier(GL_BUFFER_UPDATE_BARRIER_BIT);
        const Counters counters{.next_id = next_id};
        counters_.stream(&counters, sizeof counters);
        dead_.fill_with_zeros();
        most_in_use_ = 0;
    }

    void advance(const KernelInputs& inputs) override {
        if (most_in_use_ == 0)
            return;
        bind(inputs);
        next_state_.bind_storage(next_state_at);
        ranks_.bind_storage(ranks_at);
        rank_.use();
        ComputePass::dispatch(1);
        step_.use(inputs.uniforms).set("slots", slots_);
        ComputePass::dispatch_indirect(counters_, offsetof(Counters, step_groups));
        std::swap(state_, next_state_);
    }

    void spawn(const Births& births, const KernelInputs& inputs) override {
        make_room(births.count);
        bind(inputs);
        births_.stream(births.batches.data(), births.batches.size() * sizeof(BirthBatch));
        births_.bind_storage(births_at);
        admit_.use()
            .set("slots", slots_)
            .set("capacity", program_.capacity.particles)
            .set("asked_low", static_cast<uint32_t>(births.count))
            .set("asked_high", static_cast<uint32_t>(births.count >> 32U));
        ComputePass::dispatch(1);
        spawn_.use(inputs.uniforms)
            .set("slots", slots_)
            .set("batch_count", static_cast<uint32_t>(births.batches.size()));
        ComputePass::dispatch_indirect(counters_, offsetof(Counters, birth_groups));
    }

    Instances prepare(size_t index, const KernelInputs& inputs) override {
        if (most_in_use_ == 0)
            return {};
        const Draw& draw = program_.draws[index];
        if (!looks_[index])
            looks_[index].emplace(cache_, look_source(program_, draw), &draw.look);
        bind(inputs);
        records_.reserve(slots_ * draw.instance_words * 4);
        records_.bind_storage(records_at);
        keys_.reserve(draw.sorted ? slots_ * sizeof(uint64_t) : 0);
        keys_.bind_storage(keys_at);
        looks_[index]->use(inputs.uniforms).set("slots", slots_).set("first", 0);
        ComputePass::dispatch_indirect(counters_, offsetof(Counters, groups));
        if (draw.sorted)
            sort_records(draw.instance_words);
        glMemoryBarrier(GL_VERTEX_ATTRIB_ARRAY_BARRIER_BIT | GL_TEXTURE_FETCH_BARRIER_BIT);
        return {{}, (draw.sorted ? sorted_records_ : records_).name(), counters_.name()};
    }

    Population population() override {
        const Counters counters = read_counters();
        return {counters.count - counters.dead,
                uint64_t{counters.dropped_high} << 32U | counters.dropped_low};
    }

    std::vector<ParticleState> read_state(const KernelInputs& inputs) override {
        std::vector<ParticleState> states(read_counters().count);
        if (!state_pass_)
            state_pass_.emplace(cache_, state_source(program_), &program_.state);
        // In pieces, since a state is wider than the records by which the buffers' limit was checked.
        constexpr size_t piece = size_t{1} << 18U;
        gl::Buffer buffer;
        buffer.reserve(std::min(states.size(), piece) * sizeof(ParticleState));
        bind(inputs);
        buffer.bind_storage(records_at);
        for (size_t first = 0; first < states.size(); first += piece) {
            const size_t count = std::min(states.size() - first, piece);
            state_pass_->use(inputs.uniforms).set("slots", slots_).set("first", static_cast<uint32_t>(first));
            ComputePass::dispatch(static_cast<uint32_t>((count + group_size - 1) / group_size));
            glMemoryBarrier(GL_BUFFER_UPDATE_BARRIER_BIT);
            buffer.read(&states[first], count * sizeof(ParticleState));
        }
        return states;
    }

private:
    void bind(const KernelInputs& inputs) {
        counters_.bind_storage(counters_at);
        state_.bind_storage(state_at);
        dead_.bind_storage(dead_at);
        if (!inputs.nearest_copy.empty())
            copies_.stream(inputs.nearest_copy.data(), inputs.nearest_copy.size_bytes());
        copies_.bind_storage(copies_at);
    }

    Counters read_counters() const {
        glMemoryBarrier(GL_BUFFER_UPDATE_BARRIER_BIT);
        Counters counters;
        counters_.read(&counters, sizeof counters);
        return counters;
    }

    // Keeps the particles that there are.
    void allocate(uint32_t slots) {
        const auto bit_bytes = [](size_t count) { return (count / 32 + 1) * 4; };
        const auto copy = [](const gl::Buffer& from, size_t from_offset, const gl::Buffer& to,
                             size_t to_offset, size_t bytes) {
            glBindBuffer(GL_COPY_READ_BUFFER, from.name());
            glBindBuffer(GL_COPY_WRITE_BUFFER, to.name());
            glCopyBufferSubData(GL_COPY_READ_BUFFER, GL_COPY_WRITE_BUFFER, static_cast<GLintptr>(from_offset),
                                static_cast<GLintptr>(to_offset), static_cast<GLsizeiptr>(bytes));
        };
        gl::Buffer state, dead;
        state.reserve(slots * program_.bytes_per_particle());
        dead.reserve(bit_bytes(slots));
        dead.fill_with_zeros();
        if (slots_ > 0) {
            for (size_t attribute = 0; attribute < program_.attributes.size(); ++attribute)
                copy(state_, attribute * slots_ * 4, state, attribute * slots * 4, size_t{slots_} * 4);
            copy(dead_, 0, dead, 0, bit_bytes(slots_));
        }
        state_ = std::move(state);
        dead_ = std::move(dead);
        next_state_.reserve(slots * program_.bytes_per_particle());
        ranks_.reserve(2 * bit_bytes(slots));
        slots_ = slots;
    }

    // Only where no bound was proved does this read the count back, and only when the births since the last
    // time could have filled the slots.
    void make_room(uint64_t asked) {
        const Capacity& capacity = program_.capacity;
        const uint64_t births = std::min<uint64_t>(asked, capacity.particles);
        if (slots_ < capacity.most_slots && most_in_use_ + births > slots_) {
            most_in_use_ = read_counters().count;
            const uint64_t needed = std::min<uint64_t>(most_in_use_ + births, capacity.most_slots);
            const size_t allowed = largest_buffer_ / widest_record(program_);
            if (needed > allowed)
                throw Unsupported(fmt::format("the emitter {} has outgrown the {} MiB that this OpenGL "
                                              "allows in a buffer. Use --backend cpu",
                                              in_quotes(program_.name), largest_buffer_ / limits::mebibyte));
            const auto wanted =
                static_cast<uint32_t>(std::min<size_t>(grown_slots(capacity, needed + 8 * births), allowed));
            if (needed + 8 * births > slots_ && wanted > slots_)
                allocate(wanted);
        }
        most_in_use_ = static_cast<uint32_t>(std::min<uint64_t>(most_in_use_ + births, slots_));
    }

    void sort_records(size_t record_words) {
        if (!sorter_) {
            sorter_.emplace(cache_);
            gather_.emplace(cache_, gl::shader_source("compute/gather.comp"));
        }
        sorter_->sort(most_in_use_);
        sorted_records_.reserve(slots_ * record_words * 4);
        sorted_records_.bind_storage(sorted_records_at);
        gather_->use().set("record_quads", static_cast<uint32_t>(record_words / 4));
        ComputePass::dispatch_indirect(counters_, offsetof(Counters, groups));
    }

    const EmitterProgram& program_;
    gl::ProgramCache& cache_;
    ComputePass rank_, admit_, spawn_, step_;
    // These are compiled at first use.
    std::vector<std::optional<ComputePass>> looks_;
    std::optional<ComputePass> state_pass_, gather_;
    std::optional<Sorter> sorter_;

    gl::Buffer counters_, state_, next_state_, dead_, ranks_, births_, copies_, records_, sorted_records_,
        keys_;
    size_t largest_buffer_;
    uint32_t slots_ = 0;
    uint32_t most_in_use_ = 0; // A bound on the count, which itself stays on the GPU.
};

} // namespace

std::unique_ptr<Simulator> make_compute_simulator(const EmitterProgram& program, gl::ProgramCache& cache) {
    return std::make_unique<ComputeSimulator>(program, cache);
}

} // namespace mote::gpu
