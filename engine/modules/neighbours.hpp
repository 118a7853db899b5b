#pragma once

#include "modules/force.hpp"
#include "modules/shape.hpp"

#include <cassert>

namespace mote {

// Gives a pair function access to both particles. Pass it any per-particle value to get that value for this
// particle or for the other one.
class ParticlePair {
public:
    virtual ~ParticlePair() = default;
    virtual Float of_self(Float value) = 0;
    virtual Float of_other(Float value) = 0;

    // Returns the other particle's value minus this particle's.
    Float difference(Float value) { return of_other(value) - of_self(value); }
    Vec3 difference(Vec3 v) { return {difference(v.x), difference(v.y), difference(v.z)}; }
};

// The scalar terms that an interaction sums, and a function that computes them for one pair.
using Terms = std::vector<Float>;
using PairFunction = std::function<Terms(ParticlePair&)>;

// Flattens vectors into terms. `vector_at` reads them back.
inline Terms terms_of(std::initializer_list<Vec3> vectors) {
    Terms terms;
    for (const Vec3& vector : vectors)
        terms.insert(terms.end(), {vector.x, vector.y, vector.z});
    return terms;
}
inline Vec3 vector_at(const Terms& terms, size_t index) {
    assert(3 * index + 2 < terms.size());
    return {terms[3 * index], terms[3 * index + 1], terms[3 * index + 2]};
}

// Sums over the particles of an emitter. A force supplies the pair function, and each back end supplies the
// neighbour search and the summation. All sums are zero during the partial step in which a particle spawns.
class Neighbours {
public:
    virtual ~Neighbours() = default;

    // Sums the terms over all particles, including this one.
    virtual Terms total(const Terms& terms) = 0;
    // Sums over the particles within `radius` of `position`, including this one, or over all particles if
    // there is no radius. The radius must be uniform.
    virtual Terms sum(Vec3 position, std::optional<Float> radius, const PairFunction& pair_function) = 0;
    // Sums over the live particles whose id is this particle's id plus one of the offsets.
    virtual Terms sum_by_id(std::vector<int32_t> offsets, const PairFunction& pair_function) = 0;

    virtual std::optional<GridLayout> grid_layout() const = 0;
    virtual Word id() const = 0;
    // `count` links of one particle that have the same constants.
    struct LinkGroup {
        int count;
        Float stiffness, damping;
    };
    // Requests enough substeps to integrate these links stably.
    virtual void require_substeps(const Force& owner, const std::vector<LinkGroup>& links) = 0;
};

// Returns weight·d / r³, where r = sqrt(d·d + softening²) (Plummer softening). The result is zero between a
// particle and itself.
inline Vec3 inverse_square(Vec3 d, Float softening, Float weight = 1) {
    const Float inverse = inverse_sqrt(d.x * d.x + (d.y * d.y + (d.z * d.z + max(square(softening), 1e-12))));
    return d * (inverse * inverse * inverse * weight);
}

// The base class of forces between the particles of an emitter.
struct PairForce : Force {
    NumberValue softening, radius;

protected:
    template <class T>
    static void describe_range(Fields<T>& f) {
        f.add("softening", &PairForce::softening, "0.01")
            .unit("m")
            .at_least(0)
            .help("The force fades out within this distance, which keeps it finite.");
        f.add("radius", &PairForce::radius)
            .unit("m")
            .above(0)
            .help("The interaction range. The cost is then proportional to the number of neighbours. If "
                  "omitted, all pairs interact, and the cost is quadratic.");
        describe_space(f);
    }

    std::optional<Float> search_radius(const Particle& p) const {
        return radius ? std::optional(p.eval_uniform(radius)) : std::nullopt;
    }

    // Returns Σ weight·d / r³ over the other particles, using each one's own weight.
    Vec3 inverse_square_field(Particle& p, Float weight) const {
        const Float softening_length = p.eval(softening);
        const PairFunction pair_function = [&](ParticlePair& pair) {
            return terms_of({inverse_square(pair.difference(p.position), pair.of_self(softening_length),
                                            pair.of_other(weight))});
        };
        return vector_at(p.neighbours.sum(p.position, search_radius(p), pair_function), 0);
    }
};

} // namespace mote
