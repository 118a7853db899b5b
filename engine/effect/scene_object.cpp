#include "effect/scene_object.hpp"

#include "modules/colliders/mesh.hpp"

#include <algorithm>

namespace mote {
namespace {

template <class T>
void add_position(Fields<T>& f, const char* help) {
    f.add("position", &T::position, "[0, 0, 0]").unit("m").help(help);
}

template <class T>
void add_orientation(Fields<T>& f) {
    f.add("orientation", &T::orientation, "[0, 0, 0]")
        .unit("°")
        .help("Euler angles about X, Y and Z, applied in the order Z, X, Y.");
}

template <class T>
void add_surface(Fields<T>& f) {
    f.add("material", &T::material, "{}").help("The object's material.");
    f.add("collider", &T::collider)
        .help("Makes particles collide with the object. `{}` uses the default settings.");
}

struct PlaneObject : SceneObject {
    static void describe(Fields<PlaneObject>& f) {
        f.title("plane", "A flat surface, such as a floor or a wall.");
        add_position(f, "A point on the plane.");
        f.add("normal", &PlaneObject::normal, "[0, 1, 0]").help("The direction that the plane faces.");
        f.add("size", &PlaneObject::side)
            .unit("m")
            .above(0)
            .help("The side length of the rendered square. By default, the plane extends to the horizon. Its "
                  "collider is always infinite.");
        add_surface(f);
    }

    void check(Diagnostics& diagnostics) const {
        if (normal[0] * normal[0] + normal[1] * normal[1] + normal[2] * normal[2] == 0)
            diagnostics.report(Code::out_of_range, location_of("normal"), "a normal cannot be zero",
                               "Use the direction that the plane faces, such as [0, 1, 0] for a floor.");
    }
};

struct BoxObject : SceneObject {
    BoxObject() { kind = Kind::box; }

    static void describe(Fields<BoxObject>& f) {
        f.title("box", "A rectangular box.");
        add_position(f, "The centre of the box.");
        f.add("size", &BoxObject::size, "[1, 1, 1]")
            .unit("m")
            .above(0)
            .help("The box's width, height and depth.");
        add_orientation(f);
        add_surface(f);
    }
};

struct SphereObject : SceneObject {
    SphereObject() { kind = Kind::sphere; }

    static void describe(Fields<SphereObject>& f) {
        f.title("sphere", "A sphere.");
        add_position(f, "The centre of the sphere.");
        f.add("radius", &SphereObject::radius, "0.5").unit("m").above(0).help("The radius of the sphere.");
        add_orientation(f);
        add_surface(f);
    }
};

struct MeshObject : SceneObject {
    MeshObject() { kind = Kind::mesh; }

    static void describe(Fields<MeshObject>& f) {
        f.title("mesh", "A 3D model.");
        f.add("file", &MeshObject::file)
            .required()
            .help("An OBJ, glTF or GLB file, or a built-in mesh such as `builtin:torus` or `builtin:rock`.");
        add_position(f, "The position of the model's origin.");
        f.add("scale", &MeshObject::scale, "[1, 1, 1]")
            .help("The scale along the model's local X, Y and Z, in metres per model unit. A negative value "
                  "mirrors the model.");
        add_orientation(f);
        add_surface(f);
    }

    void check(Diagnostics& diagnostics) const { check_mesh_scale(*this, scale, diagnostics); }
};

} // namespace

void ObjectCollider::describe(Fields<ObjectCollider>& f) {
    f.title("object collider", "Makes an object a collider for every emitter.");
    f.add("restitution", &ObjectCollider::restitution, "0.5")
        .at_least(0)
        .at_most(1)
        .help("Bounciness: the fraction of a particle's speed along the normal that it keeps after a "
              "collision.");
    f.add("friction", &ObjectCollider::friction, "0")
        .at_least(0)
        .help("How much contact slows a particle along the surface, as for other colliders.");
    f.add("kill", &ObjectCollider::kill, "false").help("Kills a particle when it collides.");
    f.add("particle_radius", &ObjectCollider::particle_radius, "0")
        .unit("m")
        .at_least(0)
        .help("Each particle collides as a sphere of this radius. It may vary.");
}

const std::vector<Variant<SceneObject>>& SceneObject::variants() {
    static const std::vector all{variant<SceneObject, PlaneObject>(), variant<SceneObject, BoxObject>(),
                                 variant<SceneObject, SphereObject>(), variant<SceneObject, MeshObject>()};
    return all;
}

} // namespace mote
