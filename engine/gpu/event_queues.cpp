#include "gpu/event_queues.hpp"

#include "compiler/analysis/backend_choice.hpp"
#include "gl/context.hpp"
#include "gl/shader_source.hpp"

namespace mote::gpu {
namespace {

size_t queue_bytes(size_t batches) { return sizeof(BirthsHeader) + batches * sizeof(SpawnBatch); }

} // namespace

EventQueues::EventQueues(const EmitterProgram& program, gl::ProgramCache& cache)
    : program_(&program), queues_(program.events.size()) {
    if (!program.events.empty())
        collect_.emplace(cache,
                         gl::shader_source("compute/collect.comp",
                                           {{"constants", "const uint batch_words = " +
                                                              std::to_string(spawn_batch_words) + "u;\n"}}));
}

void EventQueues::reserve(uint32_t slots) {
    slots_ = slots;
    // As in sites.glsl. The sites are empty between kernels, so nothing in them is lost.
    sites_.reserve(event_sites(*program_) * (slots * sizeof(SpawnBatch) + (slots / 32 + 1) * 4));
    sites_.fill_with_zeros();
    for (size_t event = 0; event < queues_.size(); ++event) {
        const EventOutput& output = program_->events[event];
        const size_t most_in_one_step =
            slots * (output.in_spawn.count + output.in_step.count * output.max_repeats);
        Queue grown;
        grown.room =
            static_cast<uint32_t>(std::min({most_in_one_step, size_t{output.max_batches},
                                            gl::abilities().max_buffer_bytes / sizeof(SpawnBatch) - 1}));
        grown.buffer.reserve(queue_bytes(grown.room));
        grown.buffer.fill_with_zeros();
        if (queues_[event].room > 0)
            copy_between(queues_[event].buffer, 0, grown.buffer, 0, queue_bytes(queues_[event].room));
        queues_[event] = std::move(grown);
    }
}

void EventQueues::collect(EventOutput::Sites EventOutput::*sites) {
    size_t region = 0;
    for (size_t event = 0; event < queues_.size() && collect_; ++event) {
        const EventOutput& output = program_->events[event];
        if ((output.*sites).count > 0) {
            queues_[event].buffer.bind_storage(births_at);
            collect_->use()
                .set("slots", slots_)
                .set("region", static_cast<uint32_t>(region))
                .set("site_count", static_cast<uint32_t>(output.max_sites()))
                .set("room", queues_[event].room);
            ComputePass::dispatch(1);
        }
        region += output.max_sites();
    }
}

BirthsHeader EventQueues::read_header(size_t event) const {
    glMemoryBarrier(GL_BUFFER_UPDATE_BARRIER_BIT);
    BirthsHeader header;
    queues_[event].buffer.read(&header, sizeof header);
    return header;
}

void EventQueues::read(size_t event, SpawnRequest& births) const {
    const BirthsHeader header = read_header(event);
    births.count = header.count();
    births.batches.resize(header.batch_count);
    read_at(queue(event), sizeof header, births.batches.data(), header.batch_count * sizeof(SpawnBatch));
}

void EventQueues::clear(size_t event) {
    glMemoryBarrier(GL_BUFFER_UPDATE_BARRIER_BIT);
    glBindBuffer(GL_COPY_WRITE_BUFFER, queues_[event].buffer.name());
    glClearBufferSubData(GL_COPY_WRITE_BUFFER, GL_R32UI, 0, sizeof(BirthsHeader), GL_RED_INTEGER,
                         GL_UNSIGNED_INT, nullptr);
}

} // namespace mote::gpu
