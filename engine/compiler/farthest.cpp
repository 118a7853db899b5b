#include "compiler/farthest.hpp"

#include <cmath>

namespace mote {

// Drag only slows, so the speed grows by at most the largest acceleration.
double farthest_drawn(const EmitterContext& context, const Life& life, Float reach, double longest_life) {
    const StepEnd& step = life.after_step;
    const bool is_moved_by_host =
        context.program.purpose != Purpose::playing &&
        ir::reads_any(std::array{life.newborn.body.velocity.x.ref, life.newborn.body.velocity.y.ref,
                                 life.newborn.body.velocity.z.ref, reach.ref},
                      [](ir::Input input) {
                          const auto which = static_cast<Uniform>(input.index);
                          return input.bank == ir::Bank::uniform && which >= Uniform::origin &&
                                 which < Uniform::axes;
                      });
    // An edit leaves particles wherever the last version took them.
    if (context.program.purpose == Purpose::editing || is_moved_by_host || context.heritage.has_parents ||
        !context.colliders.empty() || !life.interactions.traced.empty() ||
        !is_identical(constrained_velocity(context, step.identity, step.start, step.stretch),
                      step.start.velocity))
        return endless;

    const auto most = [&](Float value) { return context.bounds(value, EmitterContext::Case::lifelong).high; };
    const auto longest = [&](Vec3 vector) { return std::sqrt(most(dot(vector, vector))); };
    const auto over_life = [&](double rate) {
        return rate > 0 ? rate * (longest_life + context.seconds_per_step()) : 0;
    };
    const double acceleration =
        longest(law_at(context, step.identity, step.start, step.age, 0, nullptr).acceleration);
    const double flown = over_life(longest(life.newborn.body.velocity) + over_life(acceleration) / 2);
    const Vec3 offset =
        context.particle_scope(step.identity, step.body, step.age, 0).eval(context.emitter.offset);
    const double farthest = longest(context.space_pose(0, life.newborn.identity.copy).origin) +
                            longest(life.newborn.body.position) + flown + longest(offset) + most(reach);
    return std::isnan(farthest) ? endless : farthest;
}

} // namespace mote
