#include "gpu/event_queues.hpp"

#include "gpu/glsl.hpp"

namespace mote::gpu {

EventQueues::EventQueues(const EmitterProgram& program, gl::Device& device)
    : program_(&program), device_(&device), sites_(device) {
    for (size_t event = 0; event < program.events.size(); ++event)
        queues_.push_back({gl::Buffer(device)});
    if (!program.events.empty())
        collect_.emplace(device,
                         gl::shader_source("compute/collect.comp",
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
        const size_t max_per_step = particles * output.max_triggers();
        Queue grown{
            gl::Buffer(*device_),
            static_cast<uint32_t>(std::min({max_per_step, size_t{output.max_batches}, batches_per_buffer}))};
        grown.buffer.reserve(spawn_request_bytes(grown.max_batches));
        grown.buffer.clear();
        if (const Queue& old = queues_[event]; old.max_batches > 0)
            grown.buffer.copy_from(old.buffer, 0, 0, spawn_request_bytes(old.max_batches));
        queues_[event] = std::move(grown);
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

} // namespace mote::gpu
