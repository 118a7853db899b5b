#include "compiler/tracing/motion.hpp"

#include <algorithm>

namespace mote {
namespace {

// A particle expressed in a force's frame, with the transform back to simulation space.
struct ForceView {
    Pose frame, space;
    Particle particle;

    ForceView(const EmitterContext& context, const ActiveModule<Force>& force,
              const ParticleConstants& constants, const Kinematics& body, Float age, Float lag,
              Neighbours& neighbours)
        : frame(context.frame_of(force, lag, constants)), space(context.space_pose(lag, constants)),
          particle(context.particle_scope(constants, body, age, lag, frame, *force.node), neighbours) {}

    Vec3 to_space(Vec3 vector) const {
        return frame == space ? vector : space.rotation.apply_inverse(frame.rotation(vector));
    }
};

// Returns the linear drag rate to hold constant over a time span. Quadratic drag is linearised at the speed
// after an implicit half step. That is second-order accurate, is exact at terminal velocity and cannot
// oscillate.
Float drag_rate(const ForceTerms& terms, Vec3 velocity, Float seconds) {
    if (is_zero(terms.quadratic))
        return terms.linear;
    const Float undragged = length(velocity + terms.acceleration * (seconds * 0.5));
    const Float b = 1 + terms.linear * (seconds * 0.5);
    return terms.linear +
           terms.quadratic * (2 * undragged / (b + sqrt(b * b + 2 * terms.quadratic * seconds * undragged)));
}

bool depends_on(const ForceTerms& terms, Vec3 point) {
    const std::vector<ir::Ref> used = ir::graph().reachable(terms.refs());
    return std::ranges::any_of(
        used, [&](ir::Ref ref) { return ref == point.x.ref || ref == point.y.ref || ref == point.z.ref; });
}

} // namespace

ForceTerms sum_forces(const EmitterContext& context, const ParticleConstants& particle,
                      const Kinematics& body, Float age, Float lag, Interactions* interactions,
                      const ActiveModule<Force>* only) {
    const ParticleConstants constants = particle.with(InstanceMotion::fixed_axes);
    const Scope scope = context.particle_scope(constants, body, age, lag);
    const Float mass = scope.variable("mass")[0];
    const std::unique_ptr<Neighbours> neighbours = make_neighbours(context, constants.id, mass, interactions);
    Vec3 force_sum;
    ForceTerms terms;
    for (const ActiveModule<Force>& force : context.forces) {
        if (only != nullptr && only != &force)
            continue;
        ForceView view(context, force, constants, body, age, lag, *neighbours);
        if (interactions != nullptr)
            interactions->current_force = force.module->module_type;
        force.module->apply(view.particle);
        force_sum += view.to_space(view.particle.force);
        terms.acceleration += view.to_space(view.particle.acceleration);
        terms.linear += view.particle.linear_drag;
        terms.quadratic += view.particle.quadratic_drag;
    }
    const Float free = indicator(!scope.eval(context.emitter.pinned)), per_mass = free / mass;
    return {terms.acceleration * free + force_sum * per_mass, terms.linear * per_mass,
            terms.quadratic * per_mass};
}

Kinematics integrate_exact(const Kinematics& start, Vec3 acceleration, Float drag, Float seconds) {
    // With z = drag·seconds, phi1 = (1 - e^-z) / z and phi2 = (1 - phi1) / z. A Taylor series avoids
    // cancellation for small z.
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
    const ForceTerms terms =
        sum_forces(context, constants, middle, time_span.end_age - half, time_span.lag + half, interactions);
    const Kinematics free = integrate_exact(
        start, terms.acceleration, drag_rate(terms, start.velocity, time_span.seconds), time_span.seconds);

    const Vec3 velocity = constrained_velocity(context, constants, free, time_span);
    return {{free.position + (velocity - free.velocity) * half, velocity},
            !depends_on(terms, middle.position) && is_identical(velocity, free.velocity)};
}

Vec3 constrained_velocity(const EmitterContext& context, const ParticleConstants& particle,
                          const Kinematics& body, const TimeSpan& time_span) {
    const ParticleConstants constants = particle.with(InstanceMotion::fixed_axes);
    Kinematics constrained = body;
    const std::unique_ptr<Neighbours> neighbours = make_neighbours(context, constants.id, 1, nullptr);
    for (const ActiveModule<Force>& force : context.forces) {
        ForceView view(context, force, constants, constrained, time_span.end_age, time_span.lag, *neighbours);
        const Vec3 before = view.particle.velocity;
        force.module->constrain(view.particle, time_span.seconds);
        constrained.velocity += view.to_space(view.particle.velocity - before);
    }
    const Scope scope = context.particle_scope(constants, body, time_span.end_age, time_span.lag);
    return select(scope.eval(context.emitter.pinned), body.velocity, constrained.velocity);
}

Kinematics extrapolate_back(const EmitterContext& context, const ParticleConstants& constants,
                            const Kinematics& end, Float age, Float lag) {
    const ForceTerms terms = sum_forces(context, constants, end, age, 0, nullptr);
    const Float drag = terms.linear + terms.quadratic * length(end.velocity), half_square = 0.5 * lag * lag;
    // The grouping leaves one per-particle product per axis when the forces are uniform; the rest is hoisted.
    return {end.position + terms.acceleration * half_square - end.velocity * (lag + drag * half_square),
            end.velocity * (1 + drag * lag) - terms.acceleration * lag};
}

} // namespace mote
