#include "modules/registry.hpp"
#include "modules/renderer.hpp"

#define MOTE_RENDERERS(X)                                                                                    \
    X(Renderer, billboard_renderer)                                                                          \
    X(Renderer, point_renderer)                                                                              \
    X(Renderer, sphere_renderer)                                                                             \
    X(Renderer, mesh_renderer)                                                                               \
    X(Renderer, trail_renderer)                                                                              \
    X(Renderer, surface_renderer)                                                                            \
    X(Renderer, ring_renderer)                                                                               \
    X(Renderer, ribbon_renderer)                                                                             \
    X(Renderer, light_renderer)

namespace mote {

MOTE_REGISTRY(Renderer, MOTE_RENDERERS)

} // namespace mote
