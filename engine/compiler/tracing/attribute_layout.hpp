#pragma once

#include "compiler/program.hpp"
#include "modules/scope.hpp"

namespace mote {

// Decides which attributes a particle stores. While tracing, anything may be an attribute; in the end only
// those remain that some later kernel reads.
class AttributeLayout {
public:
    AttributeLayout();

    Word id() const { return id_; } // In any kernel.

    // A value that is fixed at birth. Returns what the later kernels use for it: the value itself where it is
    // a cheap function of the id, and otherwise an attribute.
    Float keep(std::string name, Float at_birth);
    Word keep(std::string name, Word at_birth);
    Vec3 keep(const std::string& name, Vec3 at_birth);

    // A value that changes. Returns what it is at the start of a step; `update` says what it becomes.
    Float track(std::string name, Attribute::Start start = Attribute::Start::spawn_value);
    // The velocity, or a position now or in the past.
    Vec3 track_vector(const std::string& name, Attribute::Start start = Attribute::Start::at_position);
    void update(Float tracked, Float after_spawn, Float after_step);
    void update(Vec3 tracked, Vec3 after_spawn, Vec3 after_step);
    // What it has become by now, in terms of the attributes as they were after the birth.
    void solve(Float tracked, Float now);
    // Whether an input is the same all through a particle's life, unless a parameter changes or a host turns
    // it.
    bool is_steady(ir::Input input) const;

    // Fixes the layout, given the outputs of all kernels other than the attributes themselves.
    // Reading Bank::copy counts as reading `copy`, by which a back end finds the value.
    std::vector<Attribute> finish(std::vector<ir::Ref> outputs, Float copy);
    std::optional<uint32_t> stored_at(Float value) const;

    // The first two put the attributes before `outputs`.
    ir::Kernel spawn_kernel(std::span<const ir::Ref> outputs) const;
    ir::Kernel step_kernel(std::span<const ir::Ref> outputs) const;
    ir::Kernel kernel(std::span<const ir::Ref> outputs) const;
    ir::Kernel spawn_input_kernel(std::span<const ir::Ref> outputs) const;

    // The name of a stored attribute that changes and has not been solved, if there is one.
    std::optional<std::string> unsolved() const;
    ir::Kernel flight_kernel() const;

private:
    struct Candidate {
        Attribute attribute;
        ir::Ref load, after_spawn, after_step;
        std::optional<uint32_t> stored_at;
        ir::Ref after_flight = load;
        bool is_solved = false;
    };

    ir::Ref add(std::string name, ir::Type type);
    ir::Ref keep(std::string name, ir::Ref at_birth);
    std::vector<ir::Ref> with_attributes(ir::Ref Candidate::*value, std::span<const ir::Ref> outputs) const;

    std::vector<Candidate> candidates_;
    Word id_;
};

} // namespace mote
