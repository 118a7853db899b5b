#pragma once

#include "mote/mote.hpp"
#include "runtime/instance_transform.hpp"
#include "runtime/view.hpp"

#include <glm/mat3x3.hpp>

namespace mote {

// Converts between a host's coordinates and Mote's, which are right-handed metres with Y up. Only the public
// API knows the host's. Each of its axes is one of Mote's, or the opposite of one, so directions convert
// exactly.
class Conventions {
public:
    Conventions() = default;
    explicit Conventions(const mote_conventions& conventions); // Throws std::invalid_argument.

    double units() const { return units_; } // In a metre.
    bool is_mirrored() const { return is_left_handed_; }
    // Returns which of Mote's axes a host's axis is, and with which sign.
    std::pair<size_t, double> source_of(size_t host_axis) const;

    template <class Vector>
    Point direction_from_host(const Vector& v) const {
        const glm::dvec3 result = glm::dvec3(v[0], v[1], v[2]) * axes_;
        return {result.x, result.y, result.z};
    }
    template <class Vector>
    Point from_host(const Vector& v) const {
        return direction_from_host(glm::dvec3(v[0], v[1], v[2]) / units_);
    }
    // Writes three floats.
    template <class Vector>
    void to_host(const Vector& v, float* result, bool is_direction = false) const {
        const glm::vec3 converted = axes_ * glm::dvec3(v[0], v[1], v[2]) * (is_direction ? 1 : units_);
        std::copy_n(&converted.x, 3, result);
    }

    InstanceTransform
    to_instance_transform(const Transform& transform) const; // Throws std::invalid_argument.
    View to_view(const Camera& camera, std::optional<float> near_depth = {}) const; // See View::of_host.
    ParticleLight light_from_host(const mote_light& light) const;
    mote_light light_to_host(const ParticleLight& light) const;

private:
    glm::dmat3 axes_{1}; // Mote's axes in the host's.
    double units_ = 1;
    bool is_left_handed_ = false;
};

bool are_finite(std::span<const float> numbers);

} // namespace mote
