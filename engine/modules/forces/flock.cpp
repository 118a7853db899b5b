#include "modules/neighbours.hpp"

namespace mote {
namespace {

// After Reynolds 1987, "Flocks, herds, and schools".
struct Flock : PairForce {
    NumberValue cohesion, alignment, separation;

    static void describe(Fields<Flock>& f) {
        f.title("flock", "Toward the others' mean position and velocity, and away from the close ones.");
        f.add("cohesion", &Flock::cohesion, "0").unit("N/m").help("The pull toward their mean position.");
        f.add("alignment", &Flock::alignment, "0")
            .unit("N·s/m")
            .at_least(0)
            .help("The pull toward their mean velocity.");
        f.add("separation", &Flock::separation, "0")
            .unit("N")
            .help("The push from each one a metre away; it falls with the square of distance.");
        describe_reach(f);
    }

    void apply(Particle& p) const override {
        const Float push = p.eval(separation);
        const Sums sums = radius ? nearby(p) : of_all(p, !is_zero(push));
        const Float others = sums.count - 1;
        const Flag has_company = others > 0.5;
        const Float share = select(has_company, 1 / others, 0),
                    matching = select(has_company, p.eval(alignment), 0);
        p.force += sums.offset * (share * p.eval(cohesion)) - sums.crowding * push;
        // As a wind, so that strong alignment cannot overshoot.
        p.force += (p.velocity + sums.relative_velocity * share) * matching;
        p.linear_drag += matching;
    }

private:
    struct Sums {
        Vec3 offset, relative_velocity, crowding;
        Float count;
    };

    Sums nearby(Particle& p) const {
        const Float soft = p.eval(softening);
        const Terms sums = p.others.sum(p.position, reach(p), [&](ParticlePair& pair) {
            const Vec3 d = pair.difference(p.position);
            Terms terms = terms_of({d, pair.difference(p.velocity), inverse_square(d, pair.of_self(soft))});
            terms.emplace_back(1);
            return terms;
        });
        return {vector_at(sums, 0), vector_at(sums, 1), vector_at(sums, 2), sums.back()};
    }

    Sums of_all(Particle& p, bool separates) const {
        Terms terms = terms_of({p.position, p.velocity});
        terms.emplace_back(1);
        const Terms sums = p.others.total(terms);
        const Float count = sums.back();
        p.eval(softening); // Checked even where it is not needed.
        return {vector_at(sums, 0) - p.position * count, vector_at(sums, 1) - p.velocity * count,
                separates ? field(p, 1) : Vec3{}, count};
    }
};

} // namespace

Variant<Force> flock_force() { return variant<Force, Flock>(); }

} // namespace mote
