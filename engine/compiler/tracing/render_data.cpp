#include "compiler/tracing/render_data.hpp"

namespace mote {

RenderData trace_render_data(const EmitterContext& context, const FrameSample& frame_sample) {
    const Emitter& emitter = context.emitter;
    const Scope scope =
        context.particle_scope(frame_sample.constants, frame_sample.body, frame_sample.age, frame_sample.lag);
    const Pose space = context.space_pose(frame_sample.lag, frame_sample.constants.copy);
    const Rotation offset_axes = context.authoring_axes(frame_sample.lag, frame_sample.constants.copy);
    const Kinematics body = to_world(space, frame_sample.body);
    std::array<Float, 4> color = scope.eval(emitter.color);
    for (size_t channel = 0; channel < 3; ++channel)
        color[channel] *= frame_sample.constants.tint[channel];
    return {frame_sample.visible,
            body.position + offset_axes(scope.eval(emitter.offset)),
            body.velocity,
            scope.eval(emitter.size),
            color,
            radians(scope.eval(emitter.rotation) + frame_sample.spin_angle)};
}

RenderData to_render_space(const EmitterContext& context, RenderData look) {
    const Float scale = context.render_scale();
    look.position = context.render_position(look.position);
    look.velocity = look.velocity * scale;
    look.size = {look.size[0] * scale, look.size[1] * scale};
    return look;
}

std::vector<ir::Ref> state_outputs(const RenderData& look, const FrameSample& frame_sample) {
    std::vector<ir::Ref> outputs{look.visible.ref, frame_sample.constants.id.ref};
    for (const Float value :
         {look.position.x, look.position.y, look.position.z, look.velocity.x, look.velocity.y,
          look.velocity.z, frame_sample.age, frame_sample.constants.lifetime, look.size[0], look.size[1],
          look.color[0], look.color[1], look.color[2], look.color[3]})
        outputs.push_back(value.ref);
    return outputs;
}

} // namespace mote
