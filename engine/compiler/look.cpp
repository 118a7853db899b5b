#include "compiler/look.hpp"

namespace mote {

Look trace_look(const EmitterContext& context, const Glimpse& glimpse) {
    const Emitter& emitter = context.emitter;
    const Scope scope = context.particle_scope(glimpse.identity, glimpse.body, glimpse.age, glimpse.lag);
    const Pose space = context.space_pose(glimpse.lag, glimpse.identity.copy);
    const Vec3 position = glimpse.body.position;
    // A local particle is also carried along by its emitter.
    const Vec3 carried = rate_of_change(space.rotation.x) * position.x +
                         rate_of_change(space.rotation.y) * position.y +
                         rate_of_change(space.rotation.z) * position.z + rate_of_change(space.origin);
    return {glimpse.visible,
            space(position + scope.eval(emitter.offset)),
            space.rotation(glimpse.body.velocity) + carried,
            scope.eval(emitter.size),
            scope.eval(emitter.color),
            radians(scope.eval(emitter.rotation) + glimpse.turned)};
}

std::vector<ir::Ref> state_outputs(const Look& look, const Glimpse& glimpse) {
    std::vector<ir::Ref> outputs{look.visible.ref, glimpse.identity.id.ref};
    for (const Float value :
         {look.position.x, look.position.y, look.position.z, look.velocity.x, look.velocity.y,
          look.velocity.z, glimpse.age, glimpse.identity.lifetime, look.size[0], look.size[1], look.color[0],
          look.color[1], look.color[2], look.color[3]})
        outputs.push_back(value.ref);
    return outputs;
}

} // namespace mote
