#pragma once

#include "effect/emitter.hpp"
#include "effect/scene.hpp"

namespace mote {

inline constexpr int format_version = 1;

// A named value that the host or the command line can change without recompiling.
struct Parameter : Object {
    Constant initial; // The "default" key.
    std::optional<double> min, max;
    std::string description;

    static void describe(Fields<Parameter>& f);
    void check(Diagnostics& diagnostics) const;
    NumberRange range() const;
};

// A reference to another effect file, which plays as a child of this effect.
struct Placement : Object {
    std::string file;
    std::optional<std::string> name;
    VectorValue position, orientation;
    double start = 0;
    Named<Value<ValueType::any>> parameters;

    static void describe(Fields<Placement>& f);
};

// The validated contents of an effect file.
struct EffectDefinition : Object {
    std::string schema, name, description;
    int version = format_version;
    uint32_t seed = 0;
    int steps_per_second = 0;
    double prewarm = 0;
    Named<Parameter> parameters;
    Named<AnyValue> named_values; // The "let" key.
    Named<Texture> textures;
    std::vector<Emitter> emitters; // `read_effect` gives each a unique NFC name.
    std::vector<Module<Force>> forces;
    std::vector<Module<Collider>> colliders;
    std::vector<Placement> effects; // `read_effect` gives each a unique NFC name.
    Scene scene;
    std::vector<Warning> allow;
    // These two are not JSON fields: see object_colliders.hpp.
    std::vector<Module<Collider>> object_colliders, object_shapes;

    static void describe(Fields<EffectDefinition>& f);
};

// Parses and validates an effect file. An invalid field keeps its default, so that compiling the result finds
// the remaining errors. Returns nothing if the file is not a JSON object, has a newer version, or exceeds a
// size limit.
std::optional<EffectDefinition> read_effect(const std::shared_ptr<const Source>& source,
                                            Diagnostics& diagnostics);

} // namespace mote
