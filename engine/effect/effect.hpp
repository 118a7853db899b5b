#pragma once

#include "effect/emitter.hpp"
#include "effect/scene.hpp"

namespace mote {

inline constexpr int format_version = 1;

struct Parameter : Object {
    Constant initial;
    std::optional<double> min, max;
    std::string description;

    static void describe(Fields<Parameter>& f);
    void check(Diagnostics& diagnostics) const;
    NumberRange range() const;
};

// Another effect file, placed in this one.
struct Placement : Object {
    std::string file;
    std::optional<std::string> name;
    VectorValue position, orientation;
    double start = 0;
    Named<Value<ValueType::any>> parameters;

    static void describe(Fields<Placement>& f);
};

// An effect file as checked data.
struct EffectDefinition : Object {
    std::string schema, name, description;
    int version = format_version;
    uint32_t seed = 0;
    int steps_per_second = 0;
    double prewarm = 0;
    Named<Parameter> parameters;
    std::vector<Emitter> emitters; // All named, once read.
    std::vector<Module<Force>> forces;
    std::vector<Module<Collider>> colliders;
    std::vector<Placement> effects; // All named, once read.
    Scene scene;
    std::vector<Warning> allow;
    std::vector<Module<Collider>> object_colliders; // Not a field: see object_colliders.hpp.

    static void describe(Fields<EffectDefinition>& f);
};

// A refused field keeps its default, so that compiling the result finds the remaining faults.
// Nothing if the file is not JSON, is of a later version, or is too large to go on with.
std::optional<EffectDefinition> read_effect(const std::shared_ptr<const Source>& source,
                                            Diagnostics& diagnostics);

// Gives the effect a collider for each object of its scene that asks to be one.
void add_object_colliders(EffectDefinition& effect);

} // namespace mote
