#include "gpu/indexed_simulator.hpp"

#include "runtime/snapshot.hpp"

namespace mote::gpu {
namespace {

// Stores nothing per particle. It stores the spawn batches whose particles may be alive, each with the values
// that were hoisted out of the spawn kernel in its step. The time-dependent part of a spawn is therefore
// computed in double precision, and a particle keeps its initial state when parameters or the emitter change.
class StatelessSimulator final : public IndexedSimulator {
public:
    StatelessSimulator(const EmitterProgram& program, gl::Device& device)
        : IndexedSimulator(program, Backend::stateless, device), stride_(sources_.batch_stride()),
          spawn_values_(program.spawn), flight_values_(program.closed_form.flight) {}

    bool is_stateless() const override { return true; }

    void reset(uint32_t next_id) override {
        ids_.reset(next_id);
        words_.clear();
        first_word_ = uploaded_words_ = 0;
    }

    void advance(const KernelInputs& /*inputs*/) override {}

    void spawn(const SpawnRequest& spawns, const KernelInputs& inputs) override {
        advance_to(inputs.step);
        const uint32_t first_id = ids_.next_id(), admitted = ids_.admit(spawns, inputs);
        append_batches(spawns, first_id, admitted, spawn_values_.evaluate(inputs.uniforms), words_);
    }

    Snapshot save() override {
        return {.words = {words_.begin() + static_cast<ptrdiff_t>(first_word_), words_.end()},
                .next_id = ids_.next_id(),
                .spawn_log = ids_};
    }

    void restore(const Snapshot& snapshot, const KernelInputs& /*inputs*/) override {
        reset(0);
        words_ = snapshot.words;
        ids_ = std::any_cast<IdAllocator>(snapshot.spawn_log);
    }

private:
    void advance_to(int64_t step) override {
        ids_.advance_to(step);
        while (first_word_ < words_.size() && words_[first_word_] - ids_.first_id() >= ids_.count())
            first_word_ += stride_;
        if (first_word_ > words_.size() / 2) {
            words_.erase(words_.begin(), words_.begin() + static_cast<ptrdiff_t>(first_word_));
            first_word_ = uploaded_words_ = 0;
        }
    }

    void bind_fetch(gl::Device& device, const KernelInputs& inputs) override {
        if (uploaded_words_ == 0 || words_.size() * 4 > batches_.size()) {
            batches_.stream(nullptr, 2 * words_.size() * 4);
            uploaded_words_ = 0;
        }
        if (uploaded_words_ < words_.size())
            batches_.write(uploaded_words_ * 4, &words_[uploaded_words_],
                           (words_.size() - uploaded_words_) * 4);
        uploaded_words_ = words_.size();

        bind_spawn_batches(device, batches_, first_word_ / stride_, (words_.size() - first_word_) / stride_);
        flight_values_.bind(device, inputs.uniforms, slots::flight_hoisted);
        IndexedSimulator::bind_fetch(device, inputs);
    }

    size_t stride_;
    HoistedValues spawn_values_, flight_values_;
    std::vector<uint32_t> words_;
    size_t first_word_ = 0, uploaded_words_ = 0;
    gl::Buffer batches_{device_};
};

} // namespace

std::unique_ptr<Simulator> make_stateless_simulator(const EmitterProgram& program, gl::Device& device) {
    return std::make_unique<StatelessSimulator>(program, device);
}

} // namespace mote::gpu
