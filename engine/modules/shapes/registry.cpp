#include "modules/registry.hpp"
#include "modules/shape.hpp"

#define MOTE_SHAPES(X)                                                                                       \
    X(Shape, point_shape)                                                                                    \
    X(Shape, sphere_shape)                                                                                   \
    X(Shape, disc_shape)                                                                                     \
    X(Shape, ring_shape)                                                                                     \
    X(Shape, cone_shape)                                                                                     \
    X(Shape, box_shape)                                                                                      \
    X(Shape, line_shape)                                                                                     \
    X(Shape, grid_shape)                                                                                     \
    X(Shape, mesh_shape)

namespace mote {

MOTE_REGISTRY(Shape, MOTE_SHAPES)

} // namespace mote
