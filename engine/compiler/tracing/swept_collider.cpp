#include "compiler/tracing/swept_collider.hpp"

#include "ir/sweep.hpp"

namespace mote {
namespace {

// Returns whether either end of a straight path is within `radius` of a plane or behind it. The margin
// exceeds the rounding errors and four skin widths, wherever the plane's origin is slid to.
Flag reaches_plane(const Pose& first_pose, const Pose& last_pose, Vec3 start, Vec3 end, Float radius) {
    const Float margin =
        0.01 + 2e-5 * (manhattan_length(start) + manhattan_length(last_pose.origin)) + radius;
    return !(min(first_pose.apply_inverse(start).y, last_pose.apply_inverse(end).y) > margin);
}

} // namespace

SweptCollider::SweptCollider(const EmitterContext& context, const ActiveModule<Collider>& active,
                             size_t number, const ParticleConstants& constants, const Kinematics& body,
                             const TimeSpan& time_span, Vec3 start, Vec3 end)
    : collider(active.module), number_(static_cast<double>(number)) {
    const auto frame_at = [=, &context](Float lag) { return context.frame_of(active, lag, constants); };
    const auto scope_at = [=, &context](Float remaining) {
        const Float lag = time_span.lag + remaining;
        return context.particle_scope(constants, body, time_span.end_age - remaining, lag, frame_at(lag),
                                      *active.node);
    };
    const Scope scope = scope_at(0);
    shape_ = collider->collision_shape(scope, context.assets);
    restitution_ = scope.eval(collider->restitution);
    friction_ = scope.eval(collider->friction);
    radius_ = scope.eval(collider->particle_radius);
    if (shape_.geometry >= ir::depth_buffer) {
        pose_at_ = [](Float /*remaining*/) { return Pose(); };
        skin_ = to_world_.emplace(context, constants).skin_at(start);
        return;
    }

    const auto authored_pose_at = [=, &context](Float remaining) {
        return context.recentred(frame_at(time_span.lag + remaining), constants)
            .compose(active.module->pose(scope_at(remaining)));
    };
    // A plane's origin may be far from a particle that touches it, which would thicken the skin. Sliding
    // the origin within the plane by whole cells changes neither the surface nor its velocity.
    Vec3 slide;
    if (collider->is_plane() && (context.program.purpose == Purpose::embedding || context.anchor.uses_cells ||
                                 constants.has_cell() || context.anchor.origin != Anchor().origin)) {
        const Pose last_pose = authored_pose_at(0);
        if (last_pose.rotation.is_orthonormal && varies(last_pose.origin.y))
            is_in_reach = reaches_plane(authored_pose_at(time_span.seconds), last_pose, start, end, radius_);
        const Vec3 particles = last_pose.apply_inverse({});
        slide = {nearest_cell(particles.x), 0, nearest_cell(particles.z)};
    }
    pose_at_ = [=](Float remaining) { return authored_pose_at(remaining).compose({{}, slide}); };
    last_pose_ = pose_at_(0);
    skin_ = 1e-5 + 1e-6 * (manhattan_length(start - last_pose_.origin) + manhattan_length(last_pose_.origin));
    // Nothing pushes a particle back through a mesh, so its skin also covers the rounding of the corners and
    // the path.
    if (shape_.geometry)
        skin_ = 2 * skin_ + 1e-6 * (shape_.extent + manhattan_length(end - start));
}

Vec3 SweptCollider::depenetration(Vec3 point, Float remaining) const {
    if (!is_solid())
        return {};
    const Pose pose = pose_at_(remaining);
    const Vec3 local = pose.apply_inverse(point), push = shape_.depenetrate(local, radius_ + skin_) - local;
    return pose.rotation(push) * indicator(dot(push, push) > square(skin_ * 0.4));
}

Flag SweptCollider::is_near(Vec3 point) const {
    if (!is_solid())
        return Flag(false);
    const Vec3 local = last_pose_.apply_inverse(point),
               push = shape_.depenetrate(local, radius_ + 4 * skin_) - local;
    return dot(push, push) > square(skin_);
}

Contact SweptCollider::contact(const Path& motion, Flag is_needed) const {
    assert(has_geometry());
    Vec3 from = pose_at_(motion.remaining).apply_inverse(motion.position);
    from = is_solid() ? shape_.depenetrate(from, radius_ + skin_ * 0.6) : from;
    const Vec3 path = last_pose_.apply_inverse(motion.target) - from;
    const Float margin = radius_ + skin_ * 0.5;

    Contact contact = response();
    SweepHit hit;
    if (const std::optional<uint32_t> geometry = shape_.geometry) {
        const ir::SweepResult result =
            to_world_ ? sweep(*geometry, (*to_world_)(from), path * to_world_->unit, margin * to_world_->unit,
                              shape_.thickness * to_world_->unit, is_needed)
                      : sweep(*geometry, from, path, margin, skin_ * 0.3, is_needed);
        hit = {result.is_hit(), max(result.fraction, 0), result.normal};
        const Float overlap = max(-result.fraction, 0) * (to_world_ ? to_world_->per_unit : Float(1));
        contact.depth = max(skin_ * 0.5 + overlap + dot(path, hit.normal) * hit.fraction, 0);
    } else {
        hit = shape_.sweep(from, path, margin);
    }
    contact.happens = hit.hit;
    contact.fraction =
        ir::saturate(hit.fraction - skin_ * 0.5 / max(-dot(path, hit.normal), ir::min_divisor));
    contact.normal = last_pose_.rotation(hit.normal);
    contact.surface_velocity = frame_velocity(last_pose_, from + path * contact.fraction);
    if (is_carrier()) {
        contact.carrier = number_;
        contact.on_carrier = from + path * contact.fraction;
    }
    return contact;
}

Vec3 SweptCollider::carry(const Contact& contact, Vec3 point, Float remaining) const {
    return is_carrier()
               ? select(equal(contact.carrier, number_), pose_at_(remaining)(contact.on_carrier), point)
               : point;
}

} // namespace mote
