#include "compiler/look.hpp"

namespace mote {

Look trace_look(const EmitterContext& context, const FrameSample& glimpse) {
    const Emitter& emitter = context.emitter;
    const Scope scope = context.particle_scope(glimpse.identity, glimpse.body, glimpse.age, glimpse.lag);
    const Pose space = context.space_pose(glimpse.lag, glimpse.identity.copy);
    const Rotation offset_axes = context.written_axes(glimpse.lag, glimpse.identity.copy);
    const Body body = in_world(space, glimpse.body);
    std::array<Float, 4> color = scope.eval(emitter.color);
    for (size_t channel = 0; channel < 3; ++channel)
        color[channel] *= glimpse.identity.tint[channel];
    return {glimpse.visible, body.position + offset_axes(scope.eval(emitter.offset)),
            body.velocity,   scope.eval(emitter.size),
            color,           radians(scope.eval(emitter.rotation) + glimpse.turned)};
}

Look as_shown(const EmitterContext& context, Look look) {
    const Float scale = context.shown_scale();
    look.position = context.shown_point(look.position);
    look.velocity = look.velocity * scale;
    look.size = {look.size[0] * scale, look.size[1] * scale};
    return look;
}

std::vector<ir::Ref> state_outputs(const Look& look, const FrameSample& glimpse) {
    std::vector<ir::Ref> outputs{look.visible.ref, glimpse.identity.id.ref};
    for (const Float value :
         {look.position.x, look.position.y, look.position.z, look.velocity.x, look.velocity.y,
          look.velocity.z, glimpse.age, glimpse.identity.lifetime, look.size[0], look.size[1], look.color[0],
          look.color[1], look.color[2], look.color[3]})
        outputs.push_back(value.ref);
    return outputs;
}

} // namespace mote
