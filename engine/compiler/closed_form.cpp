#include "compiler/closed_form.hpp"

#include "format/text.hpp"

#include <fmt/core.h>

#include <algorithm>

namespace mote {
namespace {

class Proof {
public:
    Proof(const EmitterContext& context, const Life& life, const Layout& layout)
        : context_(context), life_(life), layout_(layout), start_(life.after_step.start) {}

    Law law(const Acting<Force>* only = nullptr) const {
        return law_at(context_, life_.after_step.identity, start_, life_.after_step.age, 0, nullptr, only);
    }

    bool is_steady(std::span<const ir::Ref> values) const {
        return !ir::reads_any(values, [&](ir::Input input) { return !layout_.is_steady(input); });
    }

    // The law must hold still through a life and be linear, and the step must be its solution and no more.
    bool holds_for(const Law& all) const {
        const Body solved = solve(start_, all.acceleration, all.linear, context_.seconds_per_step());
        const Body& stepped = life_.after_step.body;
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
        for (const Acting<Force>& force : context_.forces) {
            const Law alone = law(&force);
            if (!is_steady(alone.refs()))
                return named(force.module->module_type) + " changes in flight";
            if (!is_zero(alone.quadratic))
                return named(force.module->module_type) + " is quadratic";
            const std::unique_ptr<Neighbours> nobody =
                others_of(context_, life_.after_step.identity.id, 1, nullptr);
            Particle particle(scope(), *nobody);
            force.module->constrain(particle, 1);
            if (!is_identical(particle.velocity, scope().variable("velocity").vec3()))
                return named(force.module->module_type) + " sets the velocity itself";
        }
        return "its forces change in flight";
    }

private:
    Scope scope() const {
        return context_.particle_scope(life_.after_step.identity, start_, life_.after_step.age, 0);
    }

    const EmitterContext& context_;
    const Life& life_;
    const Layout& layout_;
    const Body& start_;
};

} // namespace

ClosedForm trace_closed_form(const EmitterContext& context, const Life& life, Layout& layout) {
    const Proof proof(context, life, layout);
    const Law law = proof.law();
    if (!proof.holds_for(law))
        return {proof.culprit()};
    if (life.turning && !proof.is_steady(std::array{life.turning->spin.ref}))
        return {R"(its "spin" changes in flight)"};

    const Float seconds = life.whole_steps * context.seconds_per_step();
    const Body &start = life.after_step.start, now = solve(start, law.acceleration, law.linear, seconds);
    for (size_t axis = 0; axis < 3; ++axis) {
        layout.solve(start.position[axis], now.position[axis]);
        layout.solve(start.velocity[axis], now.velocity[axis]);
    }
    if (life.turning)
        layout.solve(life.turning->turned, mod(life.turning->turned + life.turning->spin * seconds, 360));
    return {.is_faithful = context.program.purpose != Purpose::editing};
}

void finish_closed_form(ClosedForm& form, const Layout& layout, const ir::Kernel& spawn) {
    if (!form.obstacle.empty())
        return;
    if (const auto attribute = layout.unsolved()) {
        form.obstacle = attribute->starts_with("trail")
                            ? R"(a "trail" keeps the path that it has taken)"
                            : "it keeps " + in_quotes(*attribute) + " from step to step";
    } else if (spawn.reads({ir::Bank::copy, 0})) {
        form.obstacle = R"(its birth depends on "nearest_copy")";
    } else {
        form.flight = layout.flight_kernel();
        form.is_faithful =
            form.is_faithful &&
            std::ranges::none_of(form.flight.uniform_code(), [](const ir::Instruction& i) {
                return i.op == ir::Op::input && static_cast<Uniform>(i.input.index) >= Uniform::axes;
            });
    }
}

} // namespace mote
