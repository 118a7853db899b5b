#pragma once

#include "modules/material.hpp"

namespace mote {

// The collision settings of a scene object. They apply to the particles of every emitter.
struct ObjectCollider : Object {
    double restitution = 0, friction = 0;
    bool kill = false;
    NumberValue particle_radius;

    static void describe(Fields<ObjectCollider>& f);
};

// Static scene geometry. Each `type` in the file uses a subset of these fields.
struct SceneObject : Object {
    static constexpr const char* family = "object";
    static const std::vector<Variant<SceneObject>>& variants();

    enum class Kind { plane, box, sphere, mesh };
    Kind kind = Kind::plane;

    Vector3 position{};
    Vector3 orientation{};      // Euler angles in degrees. Planes use `normal` instead.
    Vector3 normal{};           // Planes only. Non-zero, but not normalised.
    std::optional<double> side; // Planes only: the side length, or empty for an infinite plane.
    Vector3 size{};             // Boxes only.
    double radius = 0;          // Spheres only.
    std::string file;           // Meshes only.
    Vector3 scale{};            // Meshes only.
    Material material;
    std::optional<ObjectCollider> collider;
};

} // namespace mote
