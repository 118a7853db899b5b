#include "compiler/tracing/closed_form.hpp"

#include "format/text.hpp"

#include <fmt/core.h>

#include <algorithm>

namespace mote {
namespace {

class ClosedFormProof {
public:
    ClosedFormProof(const EmitterContext& context, const Lifecycle& lifecycle, const AttributeLayout& layout)
        : context_(context), lifecycle_(lifecycle), layout_(layout), start_(lifecycle.after_step.start) {}

    ForceTerms force_terms(const ActiveModule<Force>* only = nullptr) const {
        return sum_forces(context_, lifecycle_.after_step.constants, start_, lifecycle_.after_step.age, 0,
                          nullptr, only);
    }

    bool is_constant_over_life(std::span<const ir::Ref> values) const {
        return !ir::reads_any(values, [&](ir::Input input) { return !layout_.is_constant_over_life(input); });
    }

    // Returns whether the forces are linear and constant over a life, and the traced step does nothing but
    // integrate them.
    bool holds_for(const ForceTerms& all) const {
        const Kinematics solved =
            integrate_exact(start_, all.acceleration, all.linear, context_.seconds_per_step());
        const Kinematics& stepped = lifecycle_.after_step.body;
        return is_constant_over_life(all.refs()) && is_zero(all.quadratic) &&
               is_identical(solved.position, stepped.position) &&
               is_identical(solved.velocity, stepped.velocity);
    }

    // Returns a message that explains why `holds_for` failed.
    std::string failure_reason() const {
        const auto named = [](std::string_view type) { return "the force " + in_quotes(type); };
        if (!lifecycle_.interactions.traced.empty())
            return named(lifecycle_.interactions.traced.front().interaction.force) +
                   " acts between particles";
        if (!context_.colliders.empty())
            return fmt::format("the collider {} can change its motion",
                               in_quotes(context_.colliders.front().module->module_type));
        if (!is_constant_over_life(std::array{scope().variable("mass")[0].ref}))
            return R"(its "mass" changes over a particle's life)";
        if (!is_constant_over_life(std::array{scope().eval(context_.emitter.pinned).ref}))
            return R"("pinned" changes over a particle's life)";
        for (const ActiveModule<Force>& force : context_.forces) {
            const ForceTerms alone = force_terms(&force);
            if (!is_constant_over_life(alone.refs()))
                return named(force.module->module_type) + " changes over a particle's life";
            if (!is_zero(alone.quadratic))
                return named(force.module->module_type) + " is quadratic";
            const std::unique_ptr<Neighbours> no_neighbours =
                make_neighbours(context_, lifecycle_.after_step.constants.id, 1, nullptr);
            Particle particle(scope(), *no_neighbours);
            force.module->constrain(particle, 1);
            if (!is_identical(particle.velocity, scope().variable("velocity").vec3()))
                return named(force.module->module_type) + " sets the velocity itself";
        }
        return "its forces change over a particle's life";
    }

private:
    Scope scope() const {
        return context_.particle_scope(lifecycle_.after_step.constants.with(InstanceMotion::fixed_axes),
                                       start_, lifecycle_.after_step.age, 0);
    }

    const EmitterContext& context_;
    const Lifecycle& lifecycle_;
    const AttributeLayout& layout_;
    const Kinematics& start_;
};

} // namespace

ClosedForm trace_closed_form(const EmitterContext& context, const Lifecycle& lifecycle,
                             AttributeLayout& layout) {
    const ClosedFormProof proof(context, lifecycle, layout);
    const ForceTerms force_terms = proof.force_terms();
    if (!proof.holds_for(force_terms))
        return {proof.failure_reason()};
    if (lifecycle.spin_state && !proof.is_constant_over_life(std::array{lifecycle.spin_state->spin.ref}))
        return {R"(its "spin" changes over a particle's life)"};

    const Float seconds = lifecycle.whole_steps * context.seconds_per_step();
    const Kinematics &start = lifecycle.after_step.start,
                     now = integrate_exact(start, force_terms.acceleration, force_terms.linear, seconds);
    for (size_t axis = 0; axis < 3; ++axis) {
        layout.set_closed_form(start.position[axis], now.position[axis]);
        layout.set_closed_form(start.velocity[axis], now.velocity[axis]);
    }
    if (lifecycle.spin_state)
        layout.set_closed_form(
            lifecycle.spin_state->spin_angle,
            mod(lifecycle.spin_state->spin_angle + lifecycle.spin_state->spin * seconds, 360));
    return {.matches_stepping = context.program.purpose != Purpose::editing};
}

void finish_closed_form(ClosedForm& form, const AttributeLayout& layout, const ir::Kernel& spawn) {
    if (!form.unsupported_reason.empty())
        return;
    if (const auto attribute = layout.first_without_closed_form()) {
        form.unsupported_reason = attribute->starts_with("trail")
                                      ? R"(a "trail" stores its past positions)"
                                      : "the attribute " +
                                            in_quotes(attribute->substr(0, attribute->find('['))) +
                                            " changes from step to step";
    } else if (spawn.reads({ir::Bank::copy, 0})) {
        form.unsupported_reason = R"(its spawn depends on "nearest_copy")";
    } else {
        form.flight = layout.flight_kernel();
        form.matches_stepping =
            form.matches_stepping &&
            std::ranges::none_of(form.flight.uniform_code(), [](const ir::Instruction& i) {
                return i.op == ir::Op::input && static_cast<Uniform>(i.input.index) >= Uniform::axes;
            });
    }
}

} // namespace mote
