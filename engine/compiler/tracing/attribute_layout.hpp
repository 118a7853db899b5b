#pragma once

#include "compiler/program.hpp"
#include "modules/scope.hpp"

namespace mote {

// Decides which attributes a particle stores. Tracing registers candidates, and `finish` keeps only those
// that a later kernel reads.
class AttributeLayout {
public:
    AttributeLayout();

    Word id() const { return id_; } // Valid in every kernel.

    // Registers a value that is fixed at spawn. Returns the value for later kernels to use: the expression
    // itself if it is a cheap function of the id, and otherwise an attribute load.
    Float add_constant(std::string name, Float at_spawn);
    Word add_constant(std::string name, Word at_spawn);
    Vec3 add_constant(const std::string& name, Vec3 at_spawn);
    Rotation add_constant(const std::string& name, const Rotation& at_spawn);

    // Registers a value that changes, and returns its value at the start of a step. `update` sets its new
    // value.
    Float add_variable(std::string name, Attribute::Start start = Attribute::Start::spawn_value);
    // Registers three attributes for a velocity or a position.
    Vec3 add_vector(const std::string& name, Attribute::Start start = Attribute::Start::at_position);
    void update(Float attribute, Float after_spawn, Float after_step);
    void update(Vec3 attribute, Vec3 after_spawn, Vec3 after_step);
    // Registers consecutive variables that a Loop reads with `element`, and returns the first. They are
    // stored together or not at all.
    Float add_array(const std::vector<std::string>& names, Attribute::Start start);
    // Sets the array's first element and its other ones after the spawn. `after_step` is computed in a loop
    // over the array.
    void update_array(Float first, Float first_after_spawn, Float rest_after_spawn, Float after_step);
    // Returns whether `value` is an attribute that keeps its spawn value.
    bool is_unchanging_attribute(Float value) const;
    // Sets the closed-form value of a variable attribute, in terms of the attributes after the spawn step.
    void set_closed_form(Float attribute, Float now);
    // Returns whether an input is constant over a particle's life, ignoring parameter changes and instance
    // rotation.
    bool is_constant_over_life(ir::Input input) const;

    // Fixes the layout and returns the stored attributes. `outputs` lists every kernel output that is not an
    // attribute. A read of Bank::copy keeps `copy` alive, because back ends use it as the index into that
    // bank.
    std::vector<Attribute> finish(std::vector<ir::Ref> outputs, Float copy);
    std::optional<uint32_t> stored_at(ir::Ref value) const;

    // These extract kernels after `finish`. The first two output the stored attributes before `outputs`.
    ir::Kernel spawn_kernel(std::span<const ir::Ref> outputs) const;
    ir::Kernel step_kernel(std::span<const ir::Ref> outputs) const;
    ir::Kernel kernel(std::span<const ir::Ref> outputs) const;
    ir::Kernel spawn_input_kernel(std::span<const ir::Ref> outputs) const;

    // Returns the name of a stored attribute that changes but has no closed form, if there is one.
    std::optional<std::string> first_without_closed_form() const;
    ir::Kernel flight_kernel() const;

private:
    struct Candidate {
        Attribute attribute;
        ir::Ref load, after_spawn, after_step;
        std::optional<uint32_t> stored_at;
        ir::Ref closed_form = load;
        bool has_closed_form = false;
        size_t array_size = 1; // For the first element of an array.
    };

    ir::Ref add(std::string name, ir::Type type);
    Candidate& candidate_of(Float attribute);
    ir::Ref add_constant(std::string name, ir::Ref at_spawn);
    std::vector<ir::Ref> with_attributes(ir::Ref Candidate::*value, std::span<const ir::Ref> outputs) const;

    std::vector<Candidate> candidates_;
    Word id_;
};

} // namespace mote
