#include "compiler/tracing/closed_form.hpp"

#include "format/text.hpp"

#include <fmt/core.h>

#include <algorithm>

namespace mote {
namespace {

class Proof {
public:
    Proof(const EmitterContext& context, const Lifecycle& life, const AttributeLayout& layout)
        : context_(context), life_(life), layout_(layout), start_(life.after_step.start) {}

    ForceTerms law(const ActiveModule<Force>* only = nullptr) const {
        return sum_forces(context_, life_.after_step.constants, start_, life_.after_step.age, 0, nullptr,
                          only);
    }

    bool is_steady(std::span<const ir::Ref> values) const {
        return !ir::reads_any(values, [&](ir::Input input) { return !layout_.is_steady(input); });
    }

    // The law must hold still through a life and be linear, and the step must be its solution and no more.
    bool holds_for(const ForceTerms& all) const {
        const Kinematics solved = solve(start_, all.acceleration, all.linear, context_.seconds_per_step());
        const Kinematics& stepped = life_.after_step.body;
        return is_steady(all.refs()) && is_zero(all.quadratic) &&
               is_identical(solved.position, stepped.position) &&
               is_identical(solved.velocity, stepped.velocity);
    }

    // Only words the refusal: `holds_for` has decided.
    std::string culprit() const {
        const auto named = [](std::string_view type) { return "the force " + in_quotes(type); };
        if (!life_.interactions.traced.empty())
            return named(life_.interactions.traced.front().interaction.force) + " acts between particles";
        if (!context_.colliders.empty())
            return fmt::format("the collider {} ends its free flight",
                               in_quotes(context_.colliders.front().module->module_type));
        if (!is_steady(std::array{scope().variable("mass")[0].ref}))
            return R"(its "mass" changes in flight)";
        if (!is_steady(std::array{scope().eval(context_.emitter.pinned).ref}))
            return R"("pinned" changes in flight)";
        for (const ActiveModule<Force>& force : context_.forces) {
            const ForceTerms alone = law(&force);
            if (!is_steady(alone.refs()))
                return named(force.module->module_type) + " changes in flight";
            if (!is_zero(alone.quadratic))
                return named(force.module->module_type) + " is quadratic";
            const std::unique_ptr<Neighbours> no_target =
                others_of(context_, life_.after_step.constants.id, 1, nullptr);
            Particle particle(scope(), *no_target);
            force.module->constrain(particle, 1);
            if (!is_identical(particle.velocity, scope().variable("velocity").vec3()))
                return named(force.module->module_type) + " sets the velocity itself";
        }
        return "its forces change in flight";
    }

private:
    Scope scope() const {
        return context_.particle_scope(life_.after_step.constants, start_, life_.after_step.age, 0);
    }

    const EmitterContext& context_;
    const Lifecycle& life_;
    const AttributeLayout& layout_;
    const Kinematics& start_;
};

} // namespace

ClosedForm trace_closed_form(const EmitterContext& context, const Lifecycle& life, AttributeLayout& layout) {
    const Proof proof(context, life, layout);
    const ForceTerms law = proof.law();
    if (!proof.holds_for(law))
        return {proof.culprit()};
    if (life.spin_state && !proof.is_steady(std::array{life.spin_state->spin.ref}))
        return {R"(its "spin" changes in flight)"};

    const Float seconds = life.whole_steps * context.seconds_per_step();
    const Kinematics &start = life.after_step.start,
                     now = solve(start, law.acceleration, law.linear, seconds);
    for (size_t axis = 0; axis < 3; ++axis) {
        layout.solve(start.position[axis], now.position[axis]);
        layout.solve(start.velocity[axis], now.velocity[axis]);
    }
    if (life.spin_state)
        layout.solve(life.spin_state->spin_angle,
                     mod(life.spin_state->spin_angle + life.spin_state->spin * seconds, 360));
    return {.matches_stepping = context.program.purpose != Purpose::editing};
}

void finish_closed_form(ClosedForm& form, const AttributeLayout& layout, const ir::Kernel& spawn) {
    if (!form.unsupported_reason.empty())
        return;
    if (const auto attribute = layout.unsolved()) {
        form.unsupported_reason = attribute->starts_with("trail")
                                      ? R"(a "trail" keeps the path that it has taken)"
                                      : "it keeps " + in_quotes(*attribute) + " from step to step";
    } else if (spawn.reads({ir::Bank::copy, 0})) {
        form.unsupported_reason = R"(its birth depends on "nearest_copy")";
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
