#include "cpu/cpu_simulator.hpp"

#include "cpu/draw_sorter.hpp"
#include "cpu/emitter_kernels.hpp"
#include "cpu/event_queue.hpp"
#include "cpu/host_sweep_pass.hpp"
#include "cpu/interaction_pass.hpp"
#include "cpu/spawn_inputs.hpp"
#include "cpu/strip_linker.hpp"
#include "modules/renderers/draw_state.hpp"
#include "runtime/snapshot.hpp"

#include <algorithm>
#include <cassert>
#include <cmath>
#include <utility>

namespace mote::cpu {
namespace {

// The memory in which one draw is prepared.
struct DrawBuffers {
    Streams streams;
    size_t alignment_offset = 0; // Unused elements before the first particle.
    DrawSorter sorter;
    StripLinker linker;

    float* stream(size_t index) const { return streams[index] + alignment_offset; }

    // Sorts the first `count` particles of the streams, if the draw is sorted.
    VertexData finish(const Draw& draw, size_t count, size_t slots, const Point& view) {
        VertexData vertices{count, stream(0), streams.stride()};
        if (const auto& [x, y, z] = draw.sort_streams; draw.is_sorted())
            vertices.order =
                sorter.sort({stream(x), stream(y), stream(z)}, draw.sort_weights(view), count, slots);
        return vertices;
    }
};

// Returns how many particles of a draw fill 64 KiB of streams, which leaves room in any L2 cache.
size_t slice_size_of(const Draw& draw) {
    const size_t streams =
        std::max<size_t>(draw.kernel.outputs.size(), 1); // Every attribute may be constant.
    return std::clamp<size_t>(16'384 / streams / 64 * 64, 64, grain);
}

// The last step before a frame also computes the render data of up to this many draws, while each block is
// still in the cache.
constexpr size_t max_precomputed_draws = 4;
// The runners for those draws, in uninitialised storage. Initialising an array of std::optional would take a
// tenth of a small emitter's step.
class RenderDataRunners {
public:
    RenderDataRunners() {}
    ~RenderDataRunners() { std::destroy_n(runners_, count_); }
    RenderDataRunners(const RenderDataRunners&) = delete;
    RenderDataRunners& operator=(const RenderDataRunners&) = delete;

    BlockRunner& add(const CompiledKernel& kernel, std::span<const double> uniforms, Workspace& workspace) {
        assert(count_ < max_precomputed_draws);
        std::construct_at(&runners_[count_], kernel, uniforms, workspace);
        return runners_[count_++];
    }
    BlockRunner& operator[](size_t draw) { return runners_[draw]; }

private:
    union {
        BlockRunner runners_[max_precomputed_draws];
    };
    size_t count_ = 0;
};

class CpuSimulator final : public Simulator {
public:
    CpuSimulator(const EmitterProgram& program, ThreadPool& thread_pool, const mote_allocator& allocator)
        : program_(program), capacity_(program.capacity),
          code_(&EmitterKernels::of(program)), particles_{program,
                                                          thread_pool,
                                                          {program.attributes.size(),
                                                           program.capacity.initial_slots, allocator}} {
        for (size_t i = 0; i < program.interactions.size(); ++i)
            interactions_.emplace_back(program.interactions[i], code_->interactions[i]);
        for (const EventOutput& event : program.events)
            events_.push_back(std::make_unique<EventQueue>(event.max_batches));
    }

    void reset(uint32_t next_id) override {
        store_.clear();
        next_id_ = next_id;
        dropped_ = 0;
        precomputed_draws_ = 0;
        host_sweeps_.cancel();
        for (const auto& queue : events_)
            queue->take();
    }

    void raise_capacity() override { capacity_ = program_.capacity.growable(); }

    size_t particle_bytes() const override { return store_.slots() * program_.bytes_per_particle(); }

    bool set_parent(const Simulator& parent) override {
        const auto* const on_cpu = dynamic_cast<const CpuSimulator*>(&parent);
        particles_.parents = on_cpu != nullptr ? &on_cpu->store_ : nullptr;
        return on_cpu != nullptr;
    }

    void remove_dead() override {
        if (is_probably_evicted())
            prefetch_arrays(store_.column(1) - store_.alignment_offset(), program_.attributes.size() - 1,
                            store_.stride(), store_.alignment_offset() + store_.size());
        store_.remove_dead(particles_.thread_pool);
    }

    void append_segments(const KernelInputs& inputs) override {
        if (store_.size() > 0)
            host_sweeps_.append_segments(particles_, *code_->step.host_stage(), inputs);
    }

    void advance(const KernelInputs& inputs) override {
        // A draw that was prepared whole for the last frame will probably be for this one.
        precomputed_draws_ = inputs.frame.empty() ? 0 : precomputable_draws();
        prepared_draws_ = inputs.frame.empty() ? prepared_draws_ : 0;
        frame_number_ = inputs.frame_number;
        // A vector that straddles two cache lines costs about double, so the step starts at a cache line
        // boundary.
        const size_t alignment_offset = interactions_.empty() && events_.empty() && code_->step.sweeps() == 0
                                            ? store_.alignment_offset()
                                            : 0;
        for (size_t draw = 0; draw < precomputed_draws_; ++draw)
            reserve_streams(draw, alignment_offset);
        if (store_.size() == 0)
            return;
        if (!interactions_.empty())
            particles_.sums.reserve(program_.sums(), store_.slots(), store_.allocator());
        for (InteractionPass& interaction : interactions_)
            interaction.run(particles_, inputs);
        if (const SweptKernel::Stage* const stage = code_->step.host_stage())
            host_sweeps_.read_hits(particles_, *stage, inputs);
        run_into_store(code_->step, 0, alignment_offset, inputs, &EventOutput::in_step,
                       [&](BlockRunner& runner, ptrdiff_t first, size_t count) {
                           particles_.bind(runner, first, count, inputs);
                       });
    }

    void spawn(const SpawnRequest& request, const KernelInputs& inputs) override {
        assert(store_.size() - store_.dead() <= capacity_.particles);
        const size_t free_slots = std::min(capacity_.particles - (store_.size() - store_.dead()),
                                           capacity_.max_slots - store_.size());
        const size_t admitted = std::min<uint64_t>(request.count, free_slots), base = store_.size();
        dropped_ += request.count - admitted;
        if (base + admitted > store_.slots() || inputs.frame.empty() || inputs.frame_number != frame_number_)
            precomputed_draws_ = 0;
        if (base + admitted > store_.slots())
            store_.grow(grown_slot_count(capacity_, base + admitted));
        store_.append(admitted, particles_.thread_pool);
        run_into_store(code_->spawn, base, 0, inputs, &EventOutput::in_spawn,
                       [&](BlockRunner& runner, ptrdiff_t first, size_t count) {
                           fill_spawn_inputs(runner, request.batches, next_id_,
                                             static_cast<size_t>(first) - base, count, inputs,
                                             particles_.parents);
                       });
        next_id_ += static_cast<uint32_t>(admitted);
    }

    void dispatch_events(size_t event, Simulator& target, const KernelInputs& target_inputs) override {
        if (const SpawnRequest& request = events_[event]->take(); request.count > 0)
            target.spawn(request, target_inputs);
    }

    void take_events(size_t event, bool /*waits*/, const EventReceiver& receive) override {
        receive(events_[event]->take());
    }
    void discard_events(size_t event) override { events_[event]->take(); }

    bool expand_bounds(const KernelInputs& inputs,
                       const std::function<bool(const BoundingBox&)>& is_enough) override {
        Workspace workspace;
        BlockRunner runner(code_->extent, inputs.uniforms, workspace);
        std::optional<BoundingBox> total;
        // The first block is small, because a few particles usually satisfy `is_enough`.
        for (size_t first = 0, count = 0; first < store_.size(); first += count) {
            count =
                std::min(first == 0 ? cache_line_floats : code_->extent.block_size(), store_.size() - first);
            particles_.bind(runner, static_cast<ptrdiff_t>(first), count, inputs);
            runner.run(count);
            const double radius = std::max(min_and_max(runner.output(3), count).second, 0.F);
            BoundingBox block_bounds;
            for (size_t axis = 0; axis < 3; ++axis) {
                const auto [low, high] = min_and_max(runner.output(axis), count);
                block_bounds.low[axis] = low - radius;
                block_bounds.high[axis] = high + radius;
            }
            merge_bounds(total, block_bounds);
            if (is_enough(*total))
                break;
        }
        return true;
    }

    VertexData prepare(size_t index, const KernelInputs& inputs, const Point& view) override {
        const Draw& draw = program_.draws[index];

        if (store_.size() <= slice_size_of(draw))
            return prepare_slice(index, 0, inputs, view);

        draw_buffers_.resize(program_.draws.size());
        DrawBuffers& buffers = draw_buffers_[index];
        prepared_draws_ += index == prepared_draws_ ? 1 : 0;
        if (index >= precomputed_draws_ || inputs.frame_number != frame_number_) {
            precomputed_draws_ = std::min(precomputed_draws_, index);
            reserve_streams(index, 0);
            particles_.for_each_block(
                code_->draws[index].render_data, inputs,
                [&](BlockRunner& runner, size_t first, size_t count) {
                    run_render_data(index, buffers, runner, static_cast<ptrdiff_t>(first), count);
                },
                link_strips(index, buffers, inputs, store_.slots()));
        }
        return buffers.finish(draw, store_.size(), store_.slots(), view);
    }

    Slicing slicing(size_t index) const override {
        const Draw& draw = program_.draws[index];
        const size_t size = slice_size_of(draw);
        const bool is_indivisible = draw.is_sorted() || draw.strip_kernel || draw.state->links_particles();
        return {store_.size(), is_indivisible && store_.size() > size ? 0 : size, &particles_.thread_pool};
    }

    VertexData prepare_slice(size_t index, size_t first, const KernelInputs& inputs,
                             const Point& view) const override {
        thread_local DrawBuffers buffers;
        const Draw& draw = program_.draws[index];
        const size_t slots = slice_size_of(draw), count = std::min(slots, store_.size() - first);
        buffers.streams.reserve(draw.kernel.outputs.size(), count);
        const Streams* const strips = link_strips(index, buffers, inputs, slots);
        Workspace workspace;
        BlockRunner runner(code_->draws[index].render_data, inputs.uniforms, workspace);
        for (size_t done = 0, block = runner.kernel().block_size(); done < count; done += block) {
            const size_t length = std::min(block, count - done);
            particles_.bind(runner, static_cast<ptrdiff_t>(first + done), length, inputs, strips);
            run_render_data(index, buffers, runner, static_cast<ptrdiff_t>(done), length);
        }
        return buffers.finish(draw, count, slots, view);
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
        store_.append(snapshot.count, particles_.thread_pool);
        for (size_t attribute = 0; attribute < program_.attributes.size(); ++attribute)
            for (size_t i = 0; i < snapshot.count; ++i)
                store_bits(store_.column(attribute) + i, snapshot.words[attribute * snapshot.count + i]);
        for (size_t i = 0; i < snapshot.count; ++i)
            if (const uint64_t bit = 1; snapshot.dead[i])
                store_.mark_dead(i, &bit, 1);
        for (size_t event = 0; event < events_.size(); ++event)
            events_[event]->queued() = snapshot.queued[event];
    }

    ParticleCounts particle_counts(const KernelInputs& /*inputs*/) override {
        return {static_cast<uint32_t>(store_.size() - store_.dead()), dropped_};
    }

    StateRows read_state(const KernelInputs& inputs) override {
        StateRows states(program_.state, store_.size());
        particles_.for_each_block(
            code_->state(), inputs, [&](BlockRunner& runner, size_t first, size_t count) {
                runner.run(count);
                states.fill(first, count,
                            [&](size_t word, size_t i) { return load_bits(runner.output(word) + i); });
            });
        return states;
    }

private:
    // A ribbon needs all of its particles first, so neither it nor a later draw is precomputed.
    size_t precomputable_draws() const {
        size_t count = 0;
        while (count < std::min(prepared_draws_, max_precomputed_draws) &&
               !program_.draws[count].strip_kernel)
            ++count;
        return count;
    }
    // A small emitter is probably one of many, so its data has probably been evicted since its last step.
    bool is_probably_evicted() const { return store_.size() <= max_block_size; }
    // Returns whether the attributes take more than about 8 MB.
    bool exceeds_cache() const { return store_.size() * program_.attributes.size() > 2'000'000; }

    void reserve_streams(size_t draw, size_t alignment_offset) {
        draw_buffers_[draw].streams.reserve(program_.draws[draw].kernel.outputs.size(),
                                            store_.slots() + cache_line_floats, store_.allocator());
        draw_buffers_[draw].alignment_offset = alignment_offset;
    }

    // Returns null unless the draw is a ribbon.
    const Streams* link_strips(size_t draw, DrawBuffers& buffers, const KernelInputs& inputs,
                               size_t slots) const {
        const std::optional<CompiledKernel>& kernel = code_->draws[draw].strip;
        return kernel ? &buffers.linker.link(particles_, *kernel, inputs, slots) : nullptr;
    }

    void run_render_data(size_t draw, const DrawBuffers& buffers, BlockRunner& runner, ptrdiff_t first,
                         size_t count) const {
        runner.bind_outputs(program_.draws[draw].kernel.outputs.size(), buffers.stream(0) + first,
                            buffers.streams.stride());
        runner.run(count, exceeds_cache());
    }

    // Runs the spawn or step kernel on the particles from `base` on, and on `alignment_offset` unused
    // elements before them. bind(runner, first, count) binds the kernel's inputs.
    template <class Bind>
    void run_into_store(const SweptKernel& kernel, size_t base, size_t alignment_offset,
                        const KernelInputs& inputs, EventOutput::Sites EventOutput::*sites,
                        const Bind& bind) {
        const size_t attributes = program_.attributes.size();
        // Unused elements must not trigger events.
        assert(alignment_offset == 0 || (base == 0 && events_.empty()));
        particles_.thread_pool.parallel_for(
            alignment_offset + store_.size() - base, grain, [&](size_t begin, size_t end) {
                Workspace workspace;
                BlockRunner runner(kernel.last(), inputs.uniforms, workspace);
                RenderDataRunners render_runners;
                size_t size = kernel.block_size();
                for (size_t draw = 0; draw < precomputed_draws_; ++draw)
                    size = std::min(
                        size, render_runners.add(code_->draws[draw].render_data, inputs.frame, workspace)
                                  .kernel()
                                  .block_size());

                // The last block writes past its end, but only to free slots and padding.
                for (size_t offset = begin; offset < end; offset += size) {
                    const size_t count = std::min(size, end - offset);
                    const ptrdiff_t first =
                        static_cast<ptrdiff_t>(base + offset) - static_cast<ptrdiff_t>(alignment_offset);
                    if (kernel.sweeps() > 0) {
                        const auto bind_stage = [&](BlockRunner& stage) { bind(stage, first, count); };
                        kernel.sweep_block(runner, count, inputs.uniforms, std::ref(bind_stage),
                                           host_sweeps_.hits(), base + offset);
                    }
                    bind(runner, first, count);
                    runner.bind_outputs(attributes, store_.column(0) + first, store_.stride());
                    runner.run(count, exceeds_cache());

                    const size_t unused = offset == 0 ? alignment_offset : 0;
                    if (std::array<uint64_t, max_block_size / 64> dead;
                        false_flags_to_bits(runner.output(attributes) + unused, count - unused, dead.data()))
                        store_.mark_dead(base + offset + unused - alignment_offset, dead.data(),
                                         count - unused);
                    for (size_t i = 0; i < events_.size(); ++i)
                        events_[i]->collect(runner, program_.events[i].*sites, base + offset, count);
                    for (size_t draw = 0; draw < precomputed_draws_; ++draw) {
                        particles_.bind(render_runners[draw], first, count, inputs);
                        run_render_data(draw, draw_buffers_[draw], render_runners[draw], first, count);
                    }
                }
            });
        for (const auto& queue : events_)
            queue->end_pass();
    }

    const EmitterProgram& program_;
    Capacity capacity_;
    const EmitterKernels* code_;
    Particles particles_;
    ParticleStore& store_ = particles_.store;
    std::vector<InteractionPass> interactions_;
    HostSweepPass host_sweeps_;
    std::vector<std::unique_ptr<EventQueue>> events_;
    std::vector<DrawBuffers> draw_buffers_; // Empty until a draw is too large for one slice.
    size_t prepared_draws_ = 0;    // How many of the first draws have used them since the last frame's step.
    size_t precomputed_draws_ = 0; // The number of draws whose streams are up to date for `frame_number_`.
    uint64_t frame_number_ = 0;
    uint32_t next_id_ = 0;
    uint64_t dropped_ = 0;
};

} // namespace

std::unique_ptr<Simulator> make_simulator(const EmitterProgram& program, ThreadPool& thread_pool,
                                          const mote_allocator& allocator) {
    return std::make_unique<CpuSimulator>(program, thread_pool, allocator);
}

} // namespace mote::cpu
