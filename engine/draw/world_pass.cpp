#include "draw/world_pass.hpp"

namespace mote {

void WorldPass::draw(const DrawList& list, DrawDevice& device, const LightingUniforms* host_lights) {
    std::erase_if(scenes_, [](const auto& entry) { return entry.first.expired(); });
    particles_.draw(list, {Pass::solid, Pass::blended}, device,
                    [this, host_lights](const DrawItem& item) -> const Environment& {
                        const std::shared_ptr<const LoadedScene>& scene = item.program().loaded_scene;
                        auto entry = scenes_.find(scene);
                        if (entry == scenes_.end()) {
                            Environment environment;
                            environment.update(*scene);
                            entry = scenes_.emplace(scene, SceneLighting{environment, environment}).first;
                        }
                        if (host_lights == nullptr)
                            return entry->second.own;
                        entry->second.by_host.use_host_lights(*host_lights);
                        return entry->second.by_host;
                    });
}

} // namespace mote
