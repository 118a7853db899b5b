#pragma once

#include "api/batch_points.hpp"
#include "runtime/draw_list.hpp"

#include <map>

namespace mote {

// Converts a draw list, whose emitters must all be on the CPU, to the public batches of mote/batch.h. It
// reuses its memory from frame to frame, and each result is valid until the next call.
class BatchMaker {
public:
    BatchMaker(const Conventions& conventions, const mote_allocator& allocator)
        : conventions_(conventions), allocator_(allocator) {}

    mote_vertex_frame write(const DrawList& list, const View& view, const HostLayout& layout,
                            std::span<std::byte> buffer);
    // Writes mote_particles to a buffer of its own.
    std::span<const mote_batch> make(const DrawList& list, const View& view);

private:
    // What is kept for each renderer.
    struct DrawCache {
        DrawCache(const DrawItem& item, double units);
        const VertexEncoder& encoder(const DrawState& state, const HostLayout& layout,
                                     const Conventions& conventions);

        std::vector<mote_material> materials;
        VisibilityTest visibility;
        std::vector<std::unique_ptr<VertexEncoder>> encoders;
    };
    // One item of one pass.
    struct Job {
        const DrawItem* item;
        const DrawCache* cache;
        const VertexEncoder* encoder;
        bool is_solid;
        size_t first = 0, count = 0; // Vertices.
    };

    // The memory of one thread.
    struct Worker {
        PointLister lister;
        cpu::Scratch<float> records;
    };

    void plan_jobs(const DrawList& list, const HostLayout& layout);
    mote_vertex_frame write_jobs(const DrawList& list, const View& view, size_t stride,
                                 std::span<std::byte> buffer);
    void run_jobs(const DrawList& list, const View& view, std::span<std::byte> buffer, bool bypasses_cache);
    // Returns the number of vertices in the batches, which leave out the jobs that end past `capacity`.
    size_t merge_jobs(size_t capacity);

    Conventions conventions_;
    mote_allocator allocator_;
    size_t max_vertices_ = 0; // Of the planned jobs.
    std::map<std::weak_ptr<const DrawState>, DrawCache, std::owner_less<>> caches_;
    std::vector<Job> jobs_;
    std::vector<std::vector<uint32_t>> strip_lengths_; // For each job that is a ribbon.
    std::vector<Worker> workers_;
    std::vector<mote_vertex_batch> vertex_batches_;
    cpu::Scratch<mote_particle> particles_;
    std::vector<mote_batch> batches_;
};

} // namespace mote
