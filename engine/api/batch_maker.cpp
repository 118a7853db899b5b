#include "api/batch_maker.hpp"

#include "api/batch_materials.hpp"
#include "exec/records.hpp"
#include "exec/thread_pool.hpp"

#include <atomic>
#include <thread>

namespace mote {
namespace {

// Lets threads take jobs in order, and gives each job the sum of the sizes before it as soon as those are
// known (the chained scan of Yan, Long and Zhang 2013, "StreamScan"). A job waits only for jobs that are
// running.
class ChainedScan {
public:
    explicit ChainedScan(bool is_shared) : is_shared_(is_shared) {}

    // An atomic increment would make a lone thread wait for its streaming stores.
    size_t take_job() {
        return is_shared_ ? next_job_.fetch_add(1, std::memory_order_relaxed)
                          : finished_.load(std::memory_order_relaxed);
    }

    // Every job that was taken must call this once, or later jobs would wait forever.
    size_t offset_of(size_t job, size_t size) {
        while (finished_.load(std::memory_order_acquire) != job)
            std::this_thread::yield();
        const size_t offset = std::exchange(total_, total_ + size);
        finished_.store(job + 1, std::memory_order_release);
        return offset;
    }

private:
    bool is_shared_;
    std::atomic<size_t> next_job_ = 0, finished_ = 0;
    size_t total_ = 0;
};

} // namespace

BatchMaker::DrawCache::DrawCache(const DrawItem& item, double units)
    : materials(describe_materials(item)), visibility(*item.draw->state) {
    for (mote_material& material : materials)
        material.soft *= static_cast<float>(units);
}

const VertexEncoder& BatchMaker::DrawCache::encoder(const DrawState& state, const HostLayout& layout,
                                                    const Conventions& conventions) {
    constexpr size_t max_layouts = 8;
    for (const std::unique_ptr<VertexEncoder>& known : encoders)
        if (known->layout() == layout)
            return *known;
    if (encoders.size() == max_layouts)
        encoders.erase(encoders.begin());
    return *encoders.emplace_back(make_encoder(state, layout, conventions));
}

void BatchMaker::plan_jobs(const DrawList& list, const HostLayout& layout) {
    std::erase_if(caches_, [](const auto& entry) { return entry.first.expired(); });
    jobs_.clear();
    max_vertices_ = 0;
    for (const bool is_solid : {true, false}) {
        for (const DrawItem& item : is_solid ? list.solid() : list.blended()) {
            const std::shared_ptr<const DrawState>& state = item.draw->state;
            auto entry = caches_.find(state);
            DrawCache& cache =
                (entry != caches_.end() ? entry
                                        : caches_.try_emplace(state, item, conventions_.units()).first)
                    ->second;
            jobs_.push_back({&item, &cache, &cache.encoder(*state, layout, conventions_), is_solid});
            max_vertices_ += item.vertices.count * max_points_per_particle(*state);
            if (state->primitive == Primitive::ribbon) {
                strip_lengths_.resize(std::max(strip_lengths_.size(), jobs_.size()));
                strip_lengths_[jobs_.size() - 1].clear();
            }
        }
    }
}

void BatchMaker::run_jobs(const DrawList& list, const View& view, std::span<std::byte> buffer,
                          bool bypasses_cache) {
    constexpr size_t particles_per_task = 4096;
    cpu::ThreadPool& workers = list.workers();
    workers_.resize(std::max(workers_.size(), static_cast<size_t>(workers.threads())));
    ChainedScan scan(workers.threads() > 1);
    const auto run_job = [&](size_t index, Worker& worker) {
        Job& job = jobs_[index];
        BatchPoints points{};
        try {
            points =
                worker.lister.list(list.vertices_of(*job.item), *job.item->draw, job.cache->visibility, view,
                                   index < strip_lengths_.size() ? &strip_lengths_[index] : nullptr);
        } catch (...) {
            scan.offset_of(index, 0);
            throw;
        }
        job.count = points.count * job.encoder->points();
        job.first = scan.offset_of(index, job.count);
        const size_t stride = job.encoder->layout().stride();
        if (job.count == 0 || job.first + job.count > buffer.size() / stride)
            return;
        const VertexEncoder& encoder = *job.encoder;
        float* const records = worker.records.reserve(encoder.record_floats(points.vertices.count));
        // A slice stays on this thread, which might otherwise run another job while it waits.
        const size_t grain = job.item->slice ? ~size_t{0} : particles_per_task;
        workers.parallel_for(points.vertices.count, grain, [&](size_t begin, size_t end) {
            encoder.make_records(points.vertices, job.item->player->uniforms(), begin, end, records);
        });
        workers.parallel_for(points.count, grain, [&](size_t begin, size_t end) {
            encoder.write(records, points.indices, begin, end, &buffer[job.first * stride], bypasses_cache);
            if (!job.item->slice)
                cpu::finish_streaming();
        });
    };
    workers.parallel_for(static_cast<size_t>(workers.threads()), 1, [&](size_t thread, size_t /*end*/) {
        for (size_t index = scan.take_job(); index < jobs_.size(); index = scan.take_job())
            run_job(index, workers_[thread]);
        cpu::finish_streaming();
    });
}

size_t BatchMaker::merge_jobs(size_t capacity) {
    vertex_batches_.clear();
    size_t written = 0;
    // Consecutive vertices that are drawn alike make one batch for each material.
    const auto add = [&](const Job& job, size_t count, size_t strip_length) {
        const std::vector<mote_material>& materials = job.cache->materials;
        const mote_vertex_batch* const last = vertex_batches_.empty() ? nullptr : &vertex_batches_.back();
        if (last == nullptr || last->material != &materials.back() || last->strip_length != strip_length ||
            (last->writes_depth != 0) != job.is_solid)
            for (const mote_material& material : materials)
                vertex_batches_.push_back(
                    {&material, written, 0, static_cast<uint32_t>(strip_length), job.is_solid ? 1 : 0});
        for (mote_vertex_batch& batch : std::span(vertex_batches_).last(materials.size()))
            batch.count += count;
        written += count;
    };
    for (size_t index = 0; index < jobs_.size() && written + jobs_[index].count <= capacity; ++index) {
        const Job& job = jobs_[index];
        const DrawState& state = *job.item->draw->state;
        if (state.primitive == Primitive::ribbon)
            for (const uint32_t length : strip_lengths_[index])
                add(job, length, length);
        else if (job.count > 0)
            add(job, job.count, job.cache->materials.front().shape == MOTE_SHAPE_SURFACE ? 4 : state.points);
    }
    return written;
}

mote_vertex_frame BatchMaker::write_jobs(const DrawList& list, const View& view, size_t stride,
                                         std::span<std::byte> buffer) {
    // More than this would push the particles themselves out of a typical L3 cache.
    constexpr size_t max_cached_bytes = size_t{2} << 20U;
    run_jobs(list, view, buffer, max_vertices_ * stride > max_cached_bytes);
    const size_t written = merge_jobs(buffer.size() / stride);
    return {vertex_batches_.data(), vertex_batches_.size(), written,
            jobs_.empty() ? 0 : jobs_.back().first + jobs_.back().count};
}

mote_vertex_frame BatchMaker::write(const DrawList& list, const View& view, const HostLayout& layout,
                                    std::span<std::byte> buffer) {
    plan_jobs(list, layout);
    return write_jobs(list, view, layout.stride(), buffer);
}

std::span<const mote_batch> BatchMaker::make(const DrawList& list, const View& view) {
    plan_jobs(list, HostLayout::of_particle());
    mote_particle* const particles = particles_.reserve(max_vertices_, allocator_);
    [[maybe_unused]] const mote_vertex_frame frame = write_jobs(
        list, view, sizeof(mote_particle), std::as_writable_bytes(std::span(particles, max_vertices_)));
    assert(frame.written == frame.needed);
    batches_.clear();
    for (const mote_vertex_batch& batch : vertex_batches_)
        batches_.push_back(
            {batch.material, particles + batch.first, batch.count, batch.strip_length, batch.writes_depth});
    return batches_;
}

} // namespace mote
