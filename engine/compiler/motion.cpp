#include "compiler/motion.hpp"

#include <algorithm>

namespace mote {
namespace {

// A particle in the frame that a force works in, and the way back from there to the emitter's space.
struct ForceView {
    Pose frame, space;
    Particle particle;

    ForceView(const EmitterContext& context, const Acting<Force>& force, const Identity& identity,
              const Body& body, Float age, Float lag, Neighbours& others)
        : frame(context.frame_of(force, lag, identity.copy)), space(context.space_pose(lag, identity.copy)),
          particle(context.particle_scope(identity, body, age, lag, frame, *force.layer), others) {}

    Vec3 to_space(Vec3 vector) const {
        return frame == space ? vector : space.rotation.apply_inverse(frame.rotation(vector));
    }
};

// The drag rate to hold through a stretch. Quadratic drag is taken at the speed that an implicit half step
// gives: that is second-order, is exact at terminal velocity, and cannot oscillate.
Float drag_rate(const Law& law, Vec3 velocity, Float seconds) {
    if (is_zero(law.quadratic))
        return law.linear;
    const Float undragged = length(velocity + law.acceleration * (seconds * 0.5));
    const Float b = 1 + law.linear * (seconds * 0.5);
    return law.linear +
           law.quadratic * (2 * undragged / (b + sqrt(b * b + 2 * law.quadratic * seconds * undragged)));
}

bool depends_on(const Law& law, Vec3 point) {
    const std::vector<ir::Ref> used = ir::graph().reachable(law.refs());
    return std::ranges::any_of(
        used, [&](ir::Ref ref) { return ref == point.x.ref || ref == point.y.ref || ref == point.z.ref; });
}

} // namespace

Law law_at(const EmitterContext& context, const Identity& identity, const Body& body, Float age, Float lag,
           Interactions* interactions, const Acting<Force>* only) {
    const Scope scope = context.particle_scope(identity, body, age, lag);
    const Float mass = scope.variable("mass")[0];
    const std::unique_ptr<Neighbours> others = others_of(context, identity.id, mass, interactions);
    Vec3 force_sum;
    Law law;
    for (const Acting<Force>& force : context.forces) {
        if (only != nullptr && only != &force)
            continue;
        ForceView view(context, force, identity, body, age, lag, *others);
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

Body solve(const Body& start, Vec3 acceleration, Float drag, Float seconds) {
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

Motion integrate(const EmitterContext& context, const Identity& identity, const Body& start,
                 const Stretch& stretch, Interactions* interactions) {
    const Float half = stretch.seconds * 0.5;
    const Body middle{start.position + start.velocity * half, start.velocity};
    const Law law =
        law_at(context, identity, middle, stretch.end_age - half, stretch.lag + half, interactions);
    const Body free =
        solve(start, law.acceleration, drag_rate(law, start.velocity, stretch.seconds), stretch.seconds);

    const Vec3 velocity = constrained_velocity(context, identity, free, stretch);
    return {{free.position + (velocity - free.velocity) * half, velocity},
            !depends_on(law, middle.position) && is_identical(velocity, free.velocity)};
}

Vec3 constrained_velocity(const EmitterContext& context, const Identity& identity, const Body& body,
                          const Stretch& stretch) {
    Body constrained = body;
    const std::unique_ptr<Neighbours> others = others_of(context, identity.id, 1, nullptr);
    for (const Acting<Force>& force : context.forces) {
        ForceView view(context, force, identity, constrained, stretch.end_age, stretch.lag, *others);
        const Vec3 before = view.particle.velocity;
        force.module->constrain(view.particle, stretch.seconds);
        constrained.velocity += view.to_space(view.particle.velocity - before);
    }
    const Scope scope = context.particle_scope(identity, body, stretch.end_age, stretch.lag);
    return select(scope.eval(context.emitter.pinned), body.velocity, constrained.velocity);
}

Body rewind(const EmitterContext& context, const Identity& identity, const Body& end, Float age, Float lag) {
    const Law law = law_at(context, identity, end, age, 0, nullptr);
    const Float drag = law.linear + law.quadratic * length(end.velocity), half_square = 0.5 * lag * lag;
    // Grouped so that all but one product for each axis is hoisted, where the forces are the same for all.
    return {end.position + law.acceleration * half_square - end.velocity * (lag + drag * half_square),
            end.velocity * (1 + drag * lag) - law.acceleration * lag};
}

} // namespace mote
