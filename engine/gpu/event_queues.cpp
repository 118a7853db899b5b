#include "gpu/event_queues.hpp"

#include "draw/glsl.hpp"

#include <cstring>

namespace mote::gpu {

EventQueues::EventQueues(const EmitterProgram& program, gl::Device& device)
    : program_(&program), device_(&device), sites_(device) {
    queues_.reserve(program.events.size());
    for (size_t event = 0; event < program.events.size(); ++event)
        queues_.push_back({gl::Buffer(device)});
    if (!program.events.empty())
        collect_.emplace(device,
                         shader_source("compute/collect.comp",
                                       {{"constants", glsl_constant("batch_words", spawn_batch_words)}}));
}

void EventQueues::reserve(uint32_t particles) {
    // See shaders/compute/event_sites.glsl. The sites are empty between kernels, so nothing in them is lost.
    sites_.reserve(event_sites(*program_) * (particles * sizeof(SpawnBatch) + (particles / 32 + 1) * 4));
    sites_.clear();
    const size_t batches_per_buffer =
        device_->capabilities().simulation.max_buffer_bytes / sizeof(SpawnBatch) - 1;
    for (size_t event = 0; event < queues_.size(); ++event) {
        const EventOutput& output = program_->events[event];
        // The host takes its events only once in a frame, which may have several steps.
        constexpr size_t min_host_batches = 4096;
        const size_t wanted =
            std::max(particles * output.max_triggers(), output.goes_to_host() ? min_host_batches : 0);
        const auto max_batches =
            static_cast<uint32_t>(std::min({wanted, size_t{output.max_batches}, batches_per_buffer}));
        gl::Buffer grown(*device_);
        grown.reserve(spawn_request_bytes(max_batches));
        grown.clear();
        Queue& queue = queues_[event];
        if (queue.max_batches > 0)
            grown.copy_from(queue.buffer, 0, 0, spawn_request_bytes(queue.max_batches));
        queue.buffer = std::move(grown);
        queue.max_batches = max_batches;
    }
}

void EventQueues::collect(EventOutput::Sites EventOutput::*sites) {
    uint32_t region = 0;
    for (size_t event = 0; event < queues_.size() && collect_; ++event) {
        const EventOutput& output = program_->events[event];
        const auto site_count = static_cast<uint32_t>(output.max_sites());
        if ((output.*sites).count > 0) {
            device_->set_storage(slots::storage::spawns, queue(event));
            collect_->with_arguments({region, site_count, queues_[event].max_batches}).dispatch(1);
            queues_[event].may_have_batches = true;
        }
        region += site_count;
    }
}

SpawnHeader EventQueues::read_header(size_t event) const {
    SpawnHeader header;
    queues_[event].buffer.read(0, &header, sizeof header);
    return header;
}

void EventQueues::read(size_t event, SpawnRequest& request) const {
    const SpawnHeader header = read_header(event);
    request.count = header.count();
    request.batches.resize(header.batch_count);
    queues_[event].buffer.read(sizeof header, request.batches.data(),
                               header.batch_count * sizeof(SpawnBatch));
}

void EventQueues::write(size_t event, const SpawnRequest& request) {
    write_spawn_request(queue(event), request);
    queues_[event].may_have_batches = true;
}

void EventQueues::take(size_t event, bool waits, SpawnRequest& request,
                       const Simulator::EventReceiver& receive) {
    constexpr size_t max_pending_reads = 8; // With more, the events stay in the queue.
    Queue& own = queues_[event];
    assert(!waits || own.reads.empty());
    read_bytes_.resize(std::max(read_bytes_.size(), waits ? 0 : spawn_request_bytes(own.max_batches)));
    while (!own.reads.empty() && own.reads.front().poll(read_bytes_.data())) {
        idle_reads_.splice(idle_reads_.end(), own.reads, own.reads.begin());
        SpawnHeader header;
        std::memcpy(&header, read_bytes_.data(), sizeof header);
        const auto* const batches = reinterpret_cast<const SpawnBatch*>(read_bytes_.data() + sizeof header);
        request.count = header.count();
        request.batches.assign(batches, batches + header.batch_count);
        receive(request);
    }
    if (!own.may_have_batches || own.reads.size() == max_pending_reads)
        return;
    if (waits) {
        read(event, request);
        receive(request);
    } else {
        if (idle_reads_.empty())
            idle_reads_.emplace_back(*device_);
        own.reads.splice(own.reads.end(), idle_reads_, idle_reads_.begin());
        own.reads.back().request(own.buffer, spawn_request_bytes(own.max_batches));
    }
    clear(event);
    own.may_have_batches = false;
}

void EventQueues::discard(size_t event) {
    clear(event);
    queues_[event].may_have_batches = false;
    queues_[event].reads.clear();
}

} // namespace mote::gpu
