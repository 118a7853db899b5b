#include "effect/scene_object.hpp"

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
        .help("Turns about X, Y and Z, applied Z first, then X, then Y.");
}

template <class T>
void add_surface(Fields<T>& f,
                 const char* collider_help = "With this, even as `{}`, particles bounce off it.") {
    f.add("material", &T::material, "{}").help("How it looks.");
    f.add("collider", &T::collider).help(collider_help);
}

struct PlaneObject : SceneObject {
    static void describe(Fields<PlaneObject>& f) {
        f.title("plane", "A floor or a wall.");
        add_position(f, "A point on it.");
        f.add("normal", &PlaneObject::normal, "[0, 1, 0]").help("The way that it faces.");
        f.add("size", &PlaneObject::side)
            .unit("m")
            .above(0)
            .help(
                "The side of the square that is drawn. Left out, it reaches the horizon. As a collider it is "
                "always endless.");
        add_surface(f);
    }

    void check(Diagnostics& diagnostics) const {
        if (normal[0] * normal[0] + normal[1] * normal[1] + normal[2] * normal[2] == 0)
            diagnostics.report(Code::out_of_range, location_of("normal"), "a normal cannot be zero",
                               "Give the way that the plane faces, such as [0, 1, 0] for a floor.");
    }
};

struct BoxObject : SceneObject {
    BoxObject() { kind = Kind::box; }

    static void describe(Fields<BoxObject>& f) {
        f.title("box", "A block.");
        add_position(f, "Of its centre.");
        f.add("size", &BoxObject::size, "[1, 1, 1]").unit("m").above(0).help("Its width, height and depth.");
        add_orientation(f);
        add_surface(f);
    }
};

struct SphereObject : SceneObject {
    SphereObject() { kind = Kind::sphere; }

    static void describe(Fields<SphereObject>& f) {
        f.title("sphere", "A ball.");
        add_position(f, "Of its centre.");
        f.add("radius", &SphereObject::radius, "0.5")
            .unit("m")
            .above(0)
            .help("From its centre to its surface.");
        add_orientation(f);
        add_surface(f);
    }
};

struct MeshObject : SceneObject {
    MeshObject() { kind = Kind::mesh; }

    static void describe(Fields<MeshObject>& f) {
        f.title("mesh", "A model.");
        f.add("file", &MeshObject::file)
            .required()
            .help("An OBJ, glTF or GLB file, or a built-in mesh such as `builtin:torus` or `builtin:rock`.");
        add_position(f, "Of the model's origin.");
        f.add("scale", &MeshObject::scale, "[1, 1, 1]")
            .above(0)
            .help("Metres for each of the model's units, along its own X, Y and Z.");
        add_orientation(f);
        add_surface(f, "Refused: only a plane, box or sphere can be a collider.");
    }

    void check(Diagnostics& diagnostics) const {
        if (collider)
            diagnostics.report(Code::conflicting_keys, location_of("collider"), "a mesh cannot be a collider",
                               R"(Put a box or a sphere around it in the effect's "colliders".)");
    }
};

} // namespace

void ObjectCollider::describe(Fields<ObjectCollider>& f) {
    f.title("object collider", "Makes an object a collider for every emitter.");
    f.add("restitution", &ObjectCollider::restitution, "0.5")
        .at_least(0)
        .at_most(1)
        .help("The share of its speed into the surface that a particle bounces back with.");
    f.add("friction", &ObjectCollider::friction, "0")
        .at_least(0)
        .help("How much a touch slows a particle along the surface, as for any collider.");
    f.add("kill", &ObjectCollider::kill, "false").help("A particle dies where it hits.");
}

const std::vector<Variant<SceneObject>>& SceneObject::variants() {
    static const std::vector all{variant<SceneObject, PlaneObject>(), variant<SceneObject, BoxObject>(),
                                 variant<SceneObject, SphereObject>(), variant<SceneObject, MeshObject>()};
    return all;
}

} // namespace mote
