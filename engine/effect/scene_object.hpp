#pragma once

#include "modules/material.hpp"

namespace mote {

// Makes an object stop the particles of every emitter.
struct ObjectCollider : Object {
    double restitution = 0, friction = 0;
    bool kill = false;

    static void describe(Fields<ObjectCollider>& f);
};

struct SceneObject : Object {
    static constexpr const char* family = "object";
    static const std::vector<Variant<SceneObject>>& variants();

    enum class Kind { plane, box, sphere, mesh };
    Kind kind = Kind::plane;

    Vector3 position{};
    Vector3 orientation{};      // Degrees; not of a plane.
    Vector3 normal{};           // Of a plane: not zero, but of any length.
    std::optional<double> side; // Of a plane.
    Vector3 size{};             // Of a box.
    double radius = 0;          // Of a sphere.
    std::string file;           // Of a mesh.
    Vector3 scale{};            // Of a mesh.
    Material material;
    std::optional<ObjectCollider> collider; // A mesh that has one is refused.
};

} // namespace mote
