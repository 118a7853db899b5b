#pragma once

#include "draw/environment.hpp"

namespace mote {

// Turns the particles of a draw list into commands for a device.
class ParticlePass {
public:
    // Draws the passes in turn. Draw the solid pass first, so that it hides only what is behind it. The
    // camera and the point lights must be bound. `environment_of` returns what lights an item. Without it,
    // the caller must have bound one environment for all.
    void draw(const DrawList& list, std::initializer_list<Pass> passes, DrawDevice& device,
              const std::function<const Environment&(const DrawItem&)>& environment_of = {});

private:
    void draw_call(const DrawList& list, std::span<const DrawItem> items, Pass pass, DrawDevice& device);
    void bind_lighting(std::span<const DrawItem> items, const Environment& environment, DrawDevice& device);
    void bind_textures(const DrawState& state, DrawDevice& device);
    bool has_transparent_border(const std::shared_ptr<const DrawState>& state);

    std::map<std::weak_ptr<const DrawState>, bool, std::owner_less<>> transparent_borders_;
    std::vector<float> constants_;
    std::vector<glm::vec4> instance_lights_; // For each item of the current call, unless all have the same.
    bool has_copied_depth_ = false;          // In the current pass.
    const DrawState* previous_state_ = nullptr; // Of the last draw call in this pass.
};

} // namespace mote
