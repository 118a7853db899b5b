#include "modules/registry.hpp"
#include "modules/force.hpp"

#define MOTE_FORCES(X)                                                                                       \
    X(Force, gravity_force)                                                                                  \
    X(Force, drag_force)                                                                                     \
    X(Force, wind_force)                                                                                     \
    X(Force, turbulence_force)                                                                               \
    X(Force, vortex_force)                                                                                   \
    X(Force, attractor_force)                                                                                \
    X(Force, spring_force)                                                                                   \
    X(Force, links_force)                                                                                    \
    X(Force, gravitation_force)                                                                              \
    X(Force, repulsion_force)                                                                                \
    X(Force, flock_force)                                                                                    \
    X(Force, steer_force)                                                                                    \
    X(Force, speed_limit_force)                                                                              \
    X(Force, set_speed_force)                                                                                \
    X(Force, custom_force)

namespace mote {

MOTE_REGISTRY(Force, MOTE_FORCES)

} // namespace mote
