#include "gpu/device_particles.hpp"
#include "gpu/indexed_simulator.hpp"
#include "runtime/snapshot.hpp"

namespace mote::gpu {
namespace {

// Keeps nothing for a particle. It keeps the batches of births whose particles may be alive, each with the
// values that were hoisted out of `spawn` at its step: so the clock's part of a birth is worked out in double
// precision, and a particle keeps the launch that it had, however the parameters or the emitter move later.
class StatelessSimulator final : public IndexedSimulator {
public:
    StatelessSimulator(const EmitterProgram& program, gl::ProgramCache& cache)
        : IndexedSimulator(program, Backend::stateless, cache), stride_(sources_.batch_stride()),
          at_birth_(program.spawn), in_flight_(program.closed_form.flight) {}

    bool is_stateless() const override { return true; }

    void reset(uint32_t next_id) override {
        roster_.reset(next_id);
        words_.clear();
        first_word_ = uploaded_words_ = 0;
    }

    void advance(const KernelInputs& /*inputs*/) override {}

    void spawn(const SpawnRequest& births, const KernelInputs& inputs) override {
        turn_to(inputs.step);
        const uint32_t first_id = roster_.next_id(), admitted = roster_.admit(births, inputs);
        append_batches(births, first_id, admitted, at_birth_.evaluate(inputs.uniforms), words_);
    }

    Snapshot save() override {
        return {.words = {words_.begin() + static_cast<ptrdiff_t>(first_word_), words_.end()},
                .next_id = roster_.next_id(),
                .spawn_log = roster_};
    }

    void restore(const Snapshot& snapshot, const KernelInputs& /*inputs*/) override {
        reset(0);
        words_ = snapshot.words;
        roster_ = std::any_cast<IdAllocator>(snapshot.spawn_log);
    }

private:
    void turn_to(int64_t step) override {
        roster_.turn_to(step);
        while (first_word_ < words_.size() && words_[first_word_] - roster_.first_id() >= roster_.count())
            first_word_ += stride_;
        if (first_word_ > words_.size() / 2) {
            words_.erase(words_.begin(), words_.begin() + static_cast<ptrdiff_t>(first_word_));
            first_word_ = uploaded_words_ = 0;
        }
    }

    void bind_fetch(const gl::ShaderProgram& program, const KernelInputs& inputs) override {
        if (uploaded_words_ == 0 || words_.size() * 4 > batches_.size()) {
            batches_.stream(nullptr, 2 * words_.size() * 4);
            uploaded_words_ = 0;
        }
        if (uploaded_words_ < words_.size())
            write_at(batches_, uploaded_words_ * 4, &words_[uploaded_words_],
                     (words_.size() - uploaded_words_) * 4);
        uploaded_words_ = words_.size();

        IndexedSimulator::bind_fetch(program, inputs);
        bind_births(program, batches_, first_word_ / stride_, (words_.size() - first_word_) / stride_);
        in_flight_.upload(program, inputs.uniforms, "flight_hoisted");
    }

    size_t stride_;
    HoistedValues at_birth_, in_flight_;
    std::vector<uint32_t> words_;
    size_t first_word_ = 0, uploaded_words_ = 0;
    gl::Buffer batches_;
};

} // namespace

std::unique_ptr<Simulator> make_stateless_simulator(const EmitterProgram& program, gl::ProgramCache& cache) {
    return std::make_unique<StatelessSimulator>(program, cache);
}

} // namespace mote::gpu
