#include "compiler/tracing/gizmos.hpp"

namespace mote {
namespace {

Gizmo finished(const EmitterContext& context, Gizmo::Kind kind, const GizmoBuilder& lines) {
    std::vector<ir::Ref> outputs;
    for (const Vec3& end : lines.endpoints)
        for (size_t axis = 0; axis < 3; ++axis)
            outputs.push_back((varies(end[axis]) ? Float(0) : end[axis] + context.anchor.origin[axis])
                                  .ref); // Only `nearest_copy` can vary here.
    return {kind, make_kernel(ir::graph(), outputs)};
}

} // namespace

std::vector<Gizmo> trace_gizmos(const EmitterContext& context) {
    const Float lag = uniform(Uniform::lag) * context.seconds_per_step();
    const Pose emitter = context.emitter_pose(lag, Float(0));
    const Vec3 at_origin = context.emitter.space == Space::local ? Vec3{} : emitter.origin;
    const auto scope_in = [&](const Pose& frame, const EffectNode& node) {
        return context.particle_scope({0U, 0, 0, 1, at_origin, {}}, {at_origin, {}}, 0, lag, frame, node);
    };

    GizmoBuilder shape{emitter}, forces, colliders;
    context.emitter.shape->draw_gizmo(scope_in(emitter, context.node), shape);
    for (const ActiveModule<Force>& force : context.forces) {
        forces.frame = context.frame_of(force, lag, {});
        force.module->draw_gizmo(scope_in(forces.frame, *force.node), forces);
    }
    for (const ActiveModule<Collider>& collider : context.colliders) {
        const Pose frame = context.frame_of(collider, lag, {});
        const Scope scope = scope_in(frame, *collider.node);
        colliders.frame = frame.compose(collider.module->pose(scope));
        collider.module->draw_gizmo(scope, colliders);
    }
    return {finished(context, Gizmo::Kind::shape, shape), finished(context, Gizmo::Kind::force, forces),
            finished(context, Gizmo::Kind::collider, colliders)};
}

} // namespace mote
