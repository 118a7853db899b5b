#pragma once

#include "modules/force.hpp"
#include "modules/shape.hpp"

namespace mote {

// Two particles, as the law between them sees them. It takes values that were computed for one particle,
// and gives them as either of the two has them.
class ParticlePair {
public:
    virtual ~ParticlePair() = default;
    virtual Float of_self(Float value) = 0;
    virtual Float of_other(Float value) = 0;

    // From mine to theirs.
    Float difference(Float value) { return of_other(value) - of_self(value); }
    Vec3 difference(Vec3 v) { return {difference(v.x), difference(v.y), difference(v.z)}; }
};

using Terms = std::vector<Float>;
using PairFunction = std::function<Terms(ParticlePair&)>;

inline Terms terms_of(std::initializer_list<Vec3> vectors) {
    Terms terms;
    for (const Vec3& vector : vectors)
        terms.insert(terms.end(), {vector.x, vector.y, vector.z});
    return terms;
}
inline Vec3 vector_at(const Terms& terms, size_t index) {
    return {terms[3 * index], terms[3 * index + 1], terms[3 * index + 2]};
}

// The other particles of the emitter. A force states its law, and each back end supplies the search and the
// sums. All sums are zero for the part of a step in which the particle is born.
class Neighbours {
public:
    virtual ~Neighbours() = default;

    // Over all particles, this one included.
    virtual Terms total(const Terms& terms) = 0;
    // Over the particles within `radius` of `position`, or over all; this one is included. The radius is
    // shared.
    virtual Terms sum(Vec3 position, std::optional<Float> radius, const PairFunction& law) = 0;
    // Over the living particles whose ids differ from this one's by the offsets.
    virtual Terms sum_by_id(std::vector<int32_t> offsets, const PairFunction& law) = 0;

    virtual std::optional<GridLayout> grid_layout() const = 0;
    virtual Word id() const = 0;
    // Asks for enough substeps to keep a particle stable under these links: `count` alike, for each entry.
    struct LinkGroup {
        int count;
        Float stiffness, damping;
    };
    virtual void require_substeps(const Force& owner, const std::vector<LinkGroup>& links) = 0;
};

// d / r³, with r = sqrt(d·d + softening²), times `weight`. It is zero between a particle and itself.
inline Vec3 inverse_square(Vec3 d, Float softening, Float weight = 1) {
    const Float inverse = inverse_sqrt(d.x * d.x + (d.y * d.y + (d.z * d.z + max(square(softening), 1e-12))));
    return d * (inverse * inverse * inverse * weight);
}

// A force between the particles of an emitter.
struct PairForce : Force {
    NumberValue softening, radius;

protected:
    template <class T>
    static void describe_reach(Fields<T>& f) {
        f.add("softening", &PairForce::softening, "0.01")
            .unit("m")
            .at_least(0)
            .help("A push or pull fades within this distance.");
        f.add("radius", &PairForce::radius)
            .unit("m")
            .above(0)
            .help("Only particles this close interact, at a cost that follows their number. Left out, all "
                  "do, at a cost that follows its square.");
        describe_space(f);
    }

    std::optional<Float> reach(const Particle& p) const {
        return radius ? std::optional(p.eval_uniform(radius)) : std::nullopt;
    }

    // Σ weight·d / r³, with the other particle's weight.
    Vec3 field(Particle& p, Float weight) const {
        const Float soft = p.eval(softening);
        const PairFunction law = [&](ParticlePair& pair) {
            return terms_of(
                {inverse_square(pair.difference(p.position), pair.of_self(soft), pair.of_other(weight))});
        };
        return vector_at(p.others.sum(p.position, reach(p), law), 0);
    }
};

} // namespace mote
