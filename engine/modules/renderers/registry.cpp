#include "modules/registry.hpp"
#include "modules/renderer.hpp"

#define MOTE_RENDERERS(X) X(Renderer, billboard_renderer)

namespace mote {

MOTE_REGISTRY(Renderer, MOTE_RENDERERS)

} // namespace mote
