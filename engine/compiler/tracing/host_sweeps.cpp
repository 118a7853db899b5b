#include "compiler/tracing/host_sweeps.hpp"

#include "ir/sweep.hpp"

namespace mote {

HostSweeps::HostSweeps(const SweptCollider& level, const WorldMapping& to_world, const Path& motion,
                       const StepState& state, Flag is_new, Vec3 birth, Flag is_needed)
    : response_(level.response()), slide_(tangential(motion.target - motion.position, state.contact_normal)),
      last_normal_(state.contact_normal), was_touching_(state.touching > 0) {
    // A segment overshoots, so that the host reports a surface before the particle is within the skin.
    const Float overshoot = 2 * response_.skin;
    const auto ask = [&](Vec3 from, Vec3 path, Flag is_asked) {
        path += normalize(path) * overshoot;
        const ir::SweepResult hit = sweep(ir::host_level, to_world(from), path * to_world.unit,
                                          level.radius() * to_world.unit, 0, is_asked);
        return Plane{hit.is_hit(), from + path * hit.fraction, hit.normal};
    };
    const Vec3 from = select(is_new, birth, motion.position);
    ahead_ =
        ask(from, motion.target - from - last_normal_ * (overshoot * indicator(was_touching_)), is_needed);
    along_surface_ = ask(motion.position, slide_, is_needed && was_touching_ && dot(slide_, slide_) > 0);
    start_ = select(ahead_.exists, from, motion.position);
}

Contact HostSweeps::contact(int number, const Path& motion) const {
    const Plane& plane = number == 0 ? ahead_ : along_surface_;
    const Float height = dot(motion.position - plane.point, plane.normal),
                closing = dot(motion.position - motion.target, plane.normal);
    Contact contact = response_;
    contact.happens = (number == 0   ? Flag(true)
                       : number == 1 ? slides_
                                     : Flag(false)) &&
                      plane.exists && closing > 0 && height - closing < contact.skin * 0.5;
    contact.fraction = ir::saturate((height - contact.skin) / max(closing, ir::min_divisor));
    contact.normal = plane.normal;
    contact.depth = max(contact.skin - height, 0);
    return contact;
}

Path HostSweeps::confine(int number, const Contact& contact, const Bounce& bounce) {
    const Vec3 lift = contact.normal * contact.depth;
    Path stopped = bounce.motion;
    stopped.target = stopped.position = stopped.position + lift;
    stopped.remaining = 0;
    stopped = select(contact.kills, bounce.motion, stopped);
    if (number > 0)
        return stopped;

    slides_ = was_touching_ && bounce.rests && !contact.kills && dot(contact.normal, last_normal_) > 0.9;
    Path sliding = bounce.motion;
    const Float travelled =
        ir::saturate(dot(sliding.target - start_, slide_) / max(dot(slide_, slide_), ir::min_divisor));
    sliding.position = start_ + lift;
    sliding.target = sliding.position + slide_ * travelled;
    return select(slides_, sliding, stopped);
}

} // namespace mote
