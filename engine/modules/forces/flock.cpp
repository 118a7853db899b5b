#include "modules/neighbours.hpp"

namespace mote {
namespace {

// Boids, from Reynolds 1987, "Flocks, Herds, and Schools: A Distributed Behavioral Model".
struct Flock : PairForce {
    NumberValue cohesion, alignment, separation;

    static void describe(Fields<Flock>& f) {
        f.title("flock", "Boids: steers particles toward their neighbours' mean position and velocity, and "
                         "away from close neighbours.");
        f.add("cohesion", &Flock::cohesion, "0")
            .unit("N/m")
            .help("The pull toward the neighbours' mean position.");
        f.add("alignment", &Flock::alignment, "0")
            .unit("N·s/m")
            .at_least(0)
            .help("The pull toward the neighbours' mean velocity.");
        f.add("separation", &Flock::separation, "0")
            .unit("N")
            .help("The push from each neighbour at a distance of one metre. It falls off with the square of "
                  "the distance.");
        describe_range(f);
    }

    void apply(Particle& p) const override {
        const Float separation_strength = p.eval(separation);
        const Sums sums = radius ? sum_nearby(p) : sum_all(p, !is_zero(separation_strength));
        const Float neighbour_count = sums.count - 1;
        const Flag has_neighbours = neighbour_count > 0.5;
        const Float inverse_count = select(has_neighbours, 1 / neighbour_count, 0),
                    alignment_drag = select(has_neighbours, p.eval(alignment), 0);
        p.force +=
            sums.offset * (inverse_count * p.eval(cohesion)) - sums.separation_field * separation_strength;
        // Alignment is applied as drag toward the mean velocity, so that a high value cannot overshoot.
        p.force += (p.velocity + sums.relative_velocity * inverse_count) * alignment_drag;
        p.linear_drag += alignment_drag;
    }

private:
    struct Sums {
        Vec3 offset, relative_velocity, separation_field;
        Float count;
    };

    Sums sum_nearby(Particle& p) const {
        const Float softening_length = p.eval(softening);
        const Terms sums = p.neighbours.sum(p.position, search_radius(p), [&](ParticlePair& pair) {
            const Vec3 d = pair.difference(p.position);
            Terms terms =
                terms_of({d, pair.difference(p.velocity), inverse_square(d, pair.of_self(softening_length))});
            terms.emplace_back(1);
            return terms;
        });
        return {vector_at(sums, 0), vector_at(sums, 1), vector_at(sums, 2), sums.back()};
    }

    // Without a radius, cohesion and alignment need only totals, so just separation visits all pairs.
    Sums sum_all(Particle& p, bool has_separation) const {
        Terms terms = terms_of({p.position, p.velocity});
        terms.emplace_back(1);
        const Terms sums = p.neighbours.total(terms);
        const Float count = sums.back();
        p.eval(softening); // Evaluated only to report its errors.
        return {vector_at(sums, 0) - p.position * count, vector_at(sums, 1) - p.velocity * count,
                has_separation ? inverse_square_field(p, 1) : Vec3{}, count};
    }
};

} // namespace

Variant<Force> flock_force() { return variant<Force, Flock>(); }

} // namespace mote
