#include "compiler/tracing/render_data.hpp"

namespace mote {
namespace {

// Returns `vector` with the input `variable` replaced by zero.
Vec3 at_zero(Vec3 vector, Float variable) {
    const std::vector<ir::Ref> refs =
        ir::substitute(std::array{vector.x.ref, vector.y.ref, vector.z.ref}, {{variable.ref, Float(0).ref}});
    return {ir::Recorded{refs[0]}, ir::Recorded{refs[1]}, ir::Recorded{refs[2]}};
}

} // namespace

Vec3 visible_velocity(const EmitterContext& context, const ParticleConstants& constants,
                      const Kinematics& body, Float age, Float lag) {
    const Vec3 velocity = to_world(context.space_pose(lag, constants), body).velocity;
    if (!context.emitter.has("offset"))
        return velocity;
    // The variable of differentiation. It is not a real uniform, and `at_zero` removes it.
    const Float later = ir::Recorded{ir::graph().input(ir::Type::real, {ir::Bank::uniform, ~0U})};
    const Scope scope = context.particle_scope(
        constants, {body.position + body.velocity * later, body.velocity}, age + later, lag - later);
    const Vec3 offset = context.authoring_axes(lag - later, constants)(scope.eval(context.emitter.offset));
    return velocity + at_zero(derivative(offset, later), later);
}

RenderData trace_render_data(const EmitterContext& context, const FrameSample& frame_sample) {
    const Emitter& emitter = context.emitter;
    const Scope scope =
        context.particle_scope(frame_sample.constants, frame_sample.body, frame_sample.age, frame_sample.lag);
    const Pose space = context.space_pose(frame_sample.lag, frame_sample.constants);
    const Rotation offset_axes = context.authoring_axes(frame_sample.lag, frame_sample.constants);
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

Rotation trace_pose(const EmitterContext& context, const FrameSample& frame_sample) {
    const std::optional<ParticlePose>& pose = context.emitter.pose;
    if (!pose)
        return {};
    const Scope scope =
        context.particle_scope(frame_sample.constants, frame_sample.body, frame_sample.age, frame_sample.lag);
    return Rotation::from_degrees(scope.eval(pose->orientation))
        .compose(Rotation::from_scale(scope.eval(pose->scale)));
}

RenderData to_shared_space(const EmitterContext& context, const ParticleSpace& space,
                           RenderData render_data) {
    const Float unit = space.unit();
    render_data.position = space.to_shared(render_data.position, context.anchor_origin());
    render_data.velocity = render_data.velocity * unit;
    render_data.size = {render_data.size[0] * unit, render_data.size[1] * unit};
    return render_data;
}

RenderData to_render_space(const EmitterContext& context, RenderData render_data) {
    render_data.position = context.render_position(render_data.position);
    return render_data;
}

std::vector<ir::Ref> state_outputs(const RenderData& render_data, const FrameSample& frame_sample) {
    std::vector<ir::Ref> outputs{render_data.visible.ref, frame_sample.constants.id.ref};
    for (const Float value :
         {render_data.position.x, render_data.position.y, render_data.position.z, render_data.velocity.x,
          render_data.velocity.y, render_data.velocity.z, frame_sample.age, frame_sample.constants.lifetime,
          render_data.size[0], render_data.size[1], render_data.color[0], render_data.color[1],
          render_data.color[2], render_data.color[3]})
        outputs.push_back(value.ref);
    return outputs;
}

} // namespace mote
