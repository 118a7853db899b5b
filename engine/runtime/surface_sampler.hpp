#pragma once

#include "runtime/simulator.hpp"

#include <glm/vec3.hpp>

namespace mote {

// Chooses where particles spawn on a mesh that the host deforms: evenly by its current area.
class SurfaceSampler {
public:
    // Sets the mesh at the end of the next frame. The positions are in the emitter's frame, and the indices
    // must be in range. Empty `indices` keep the triangles, and the surface then moves from its last
    // positions during that frame. `reverses_winding` makes clockwise triangles face outward.
    void set_mesh(std::span<const glm::vec3> positions, std::span<const uint32_t> indices,
                  bool reverses_winding);
    size_t vertex_count() const { return positions_.size(); }
    // Times are on the effect's clock.
    void begin_frame(double from, double to);

    // Returns the request as one batch for each particle, for up to `limit` of them. The result is valid
    // until the next call. `key` seeds the first particle's random numbers, and `step_end` is a time.
    const SpawnRequest& place(const SpawnRequest& request, uint32_t limit, uint32_t key, double step_end,
                              double step_seconds);

private:
    void measure_areas();

    std::vector<glm::vec3> positions_, previous_; // `previous_` is empty while the surface is at rest.
    std::vector<uint32_t> indices_;
    std::vector<double> summed_areas_; // Empty until a spawn needs them.
    bool reverses_winding_ = false, has_moved_ = false;
    double frame_end_ = 0, frame_seconds_ = 0;
    SpawnRequest placed_;
};

} // namespace mote
