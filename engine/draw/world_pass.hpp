#pragma once

#include "draw/particle_pass.hpp"

namespace mote {

// Draws a world's particles into a host's picture, each lit by the host or by its own effect's scene.
class WorldPass {
public:
    // The camera and the point lights must be bound. `host_lights` may be null.
    void draw(const DrawList& list, DrawDevice& device, const LightingUniforms* host_lights);

private:
    struct SceneLighting {
        Environment own;
        Environment by_host;
    };

    ParticlePass particles_;
    std::map<std::weak_ptr<const LoadedScene>, SceneLighting, std::owner_less<>> scenes_;
};

} // namespace mote
