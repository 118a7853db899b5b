#include "compiler/tracing/motion.hpp"

#include <algorithm>

namespace mote {
namespace {

// A particle in the frame that a force works in, and the way back from there to the emitter's space.
struct ForceView {
    Pose frame, space;
    Particle particle;

    ForceView(const EmitterContext& context, const ActiveModule<Force>& force,
              const ParticleConstants& constants, const Kinematics& body, Float age, Float lag,
              Neighbours& others)
        : frame(context.frame_of(force, lag, constants.copy)), space(context.space_pose(lag, constants.copy)),
          particle(context.particle_scope(constants, body, age, lag, frame, *force.node), others) {}

    Vec3 to_space(Vec3 vector) const {
        return frame == space ? vector : space.rotation.apply_inverse(frame.rotation(vector));
    }
};

// The drag rate to hold through a stretch. Quadratic drag is taken at the speed that an implicit half step
// gives: that is second-order, is exact at terminal velocity, and cannot oscillate.
Float drag_rate(const ForceTerms& law, Vec3 velocity, Float seconds) {
    if (is_zero(law.quadratic))
        return law.linear;
    const Float undragged = length(velocity + law.acceleration * (seconds * 0.5));
    const Float b = 1 + law.linear * (seconds * 0.5);
    return law.linear +
           law.quadratic * (2 * undragged / (b + sqrt(b * b + 2 * law.quadratic * seconds * undragged)));
}

bool depends_on(const ForceTerms& law, Vec3 point) {
    const std::vector<ir::Ref> used = ir::graph().reachable(law.refs());
    return std::ranges::any_of(
        used, [&](ir::Ref ref) { return ref == point.x.ref || ref == point.y.ref || ref == point.z.ref; });
}

} // namespace

ForceTerms sum_forces(const EmitterContext& context, const ParticleConstants& constants,
                      const Kinematics& body, Float age, Float lag, Interactions* interactions,
                      const ActiveModule<Force>* only) {
    const Scope scope = context.particle_scope(constants, body, age, lag);
    const Float mass = scope.variable("mass")[0];
    const std::unique_ptr<Neighbours> others = others_of(context, constants.id, mass, interactions);
    Vec3 force_sum;
    ForceTerms law;
    for (const ActiveModule<Force>& force : context.forces) {
        if (only != nullptr && only != &force)
            continue;
        ForceView view(context, force, constants, body, age, lag, *others);
        if (interactions != nullptr)
            interactions->asking = force.module->module_type;
        force.module->apply(view.particle);
        force_sum += view.to_space(view.particle.force);
        law.acceleration += view.to_space(view.particle.acceleration);
        law.linear += view.particle.linear_drag;
        law.quadratic += view.particle.quadratic_drag;
    }
    const Float free = indicator(!scope.eval(context.emitter.pinned)), per_mass = free / mass;
    return {law.acceleration * free + force_sum * per_mass, law.linear * per_mass, law.quadratic * per_mass};
}

Kinematics solve(const Kinematics& start, Vec3 acceleration, Float drag, Float seconds) {
    // With z = drag·seconds: phi1 = (1 - e^-z) / z and phi2 = (1 - phi1) / z, by series where those would
    // cancel.
    const Float z = drag * seconds;
    const Flag small = z < 0.25;
    const Float series = 0.5 - z * (1 / 6.0 - z * (1 / 24.0 - z * (1 / 120.0 - z * (1 / 720.0))));
    const Float inverse = 1 / max(z, 0.25);
    const Float phi1 = select(small, 1 - z * series, (1 - exp(-z)) * inverse);
    const Float phi2 = select(small, series, (1 - phi1) * inverse);
    const Vec3 position =
        start.position + (start.velocity * (seconds * phi1) + acceleration * (seconds * seconds * phi2));
    return {position,
            start.velocity * select(small, 1 - z * phi1, exp(-z)) + acceleration * (seconds * phi1)};
}

Motion integrate(const EmitterContext& context, const ParticleConstants& constants, const Kinematics& start,
                 const TimeSpan& time_span, Interactions* interactions) {
    const Float half = time_span.seconds * 0.5;
    const Kinematics middle{start.position + start.velocity * half, start.velocity};
    const ForceTerms law =
        sum_forces(context, constants, middle, time_span.end_age - half, time_span.lag + half, interactions);
    const Kinematics free =
        solve(start, law.acceleration, drag_rate(law, start.velocity, time_span.seconds), time_span.seconds);

    const Vec3 velocity = constrained_velocity(context, constants, free, time_span);
    return {{free.position + (velocity - free.velocity) * half, velocity},
            !depends_on(law, middle.position) && is_identical(velocity, free.velocity)};
}

Vec3 constrained_velocity(const EmitterContext& context, const ParticleConstants& constants,
                          const Kinematics& body, const TimeSpan& time_span) {
    Kinematics constrained = body;
    const std::unique_ptr<Neighbours> others = others_of(context, constants.id, 1, nullptr);
    for (const ActiveModule<Force>& force : context.forces) {
        ForceView view(context, force, constants, constrained, time_span.end_age, time_span.lag, *others);
        const Vec3 before = view.particle.velocity;
        force.module->constrain(view.particle, time_span.seconds);
        constrained.velocity += view.to_space(view.particle.velocity - before);
    }
    const Scope scope = context.particle_scope(constants, body, time_span.end_age, time_span.lag);
    return select(scope.eval(context.emitter.pinned), body.velocity, constrained.velocity);
}

Kinematics rewind(const EmitterContext& context, const ParticleConstants& constants, const Kinematics& end,
                  Float age, Float lag) {
    const ForceTerms law = sum_forces(context, constants, end, age, 0, nullptr);
    const Float drag = law.linear + law.quadratic * length(end.velocity), half_square = 0.5 * lag * lag;
    // Grouped so that all but one product for each axis is hoisted, where the forces are the same for all.
    return {end.position + law.acceleration * half_square - end.velocity * (lag + drag * half_square),
            end.velocity * (1 + drag * lag) - law.acceleration * lag};
}

} // namespace mote
