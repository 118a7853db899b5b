#include "modules/registry.hpp"
#include "modules/collider.hpp"

#define MOTE_COLLIDERS(X)                                                                                    \
    X(Collider, plane_collider)                                                                              \
    X(Collider, sphere_collider)                                                                             \
    X(Collider, box_collider)                                                                                \
    X(Collider, mesh_collider)                                                                               \
    X(Collider, host_collider)                                                                               \
    X(Collider, depth_collider)

namespace mote {

MOTE_REGISTRY(Collider, MOTE_COLLIDERS)

} // namespace mote
