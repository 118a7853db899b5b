#include "compiler/scenery.hpp"

namespace mote {

std::shared_ptr<const Scenery> load_scenery(const Scene& scene, AssetLibrary& /*assets*/) {
    return std::make_shared<const Scenery>(Scenery{scene});
}

} // namespace mote
