#include "modules/neighbours.hpp"

namespace mote {
namespace {

struct Links : Force {
    NumberValue stiffness, damping, shear, bend;

    static void describe(Fields<Links>& f) {
        f.title("links", "Springs between neighbours in a burst on a `line` or `grid`, at rest as born: a "
                         "chain or a cloth. "
                         "A link breaks when either end dies.");
        f.add("stiffness", &Links::stiffness, "100")
            .unit("N/m")
            .at_least(0)
            .help("Of the links along rows and columns.");
        f.add("damping", &Links::damping, "0")
            .unit("N·s/m")
            .at_least(0)
            .help("Resists each link's stretching and shrinking.");
        f.add("shear", &Links::shear, "0")
            .unit("N/m")
            .at_least(0)
            .help("The stiffness of a grid's diagonal links.");
        f.add("bend", &Links::bend, "0")
            .unit("N/m")
            .at_least(0)
            .help("The stiffness of links that skip one neighbour.");
        describe_space(f);
    }

    bool may_need_substeps() const override { return true; }

    void apply(Particle& p) const override {
        const Float friction = p.eval(damping);
        const std::array<Family, 3> families{{{{1, 0}, {0, 1}, p.eval(stiffness)},
                                              {{1, 1}, {-1, 1}, p.eval(shear)},
                                              {{2, 0}, {0, 2}, p.eval(bend)}}};
        const std::optional<GridLayout> grid_layout = p.others.grid_layout();
        if (!grid_layout) {
            p.diagnostics().report(Code::needs_neighbours, location,
                                   "links need neighbours, and this emitter's shape gives none",
                                   R"(Give the emitter a "line" or "grid" shape, and a burst to fill it.)");
            return;
        }

        std::vector<int32_t> offsets;
        std::vector<Neighbours::LinkGroup> loads;
        for (const Family& family : families) {
            const size_t before = offsets.size();
            for (const Step& step : {family.one_way, family.other_way})
                if (!is_zero(family.stiffness) && step.rows < grid_layout->rows)
                    offsets.insert(offsets.end(), {step.columns + step.rows * grid_layout->columns,
                                                   -step.columns - step.rows * grid_layout->columns});
            loads.push_back({static_cast<int>(offsets.size() - before), family.stiffness, friction});
        }
        p.others.require_substeps(*this, loads);

        const Seat seat = seat_of(p, *grid_layout);
        const Vec3 born = p.variable("birth_position").vec3();
        const PairFunction law = [&](ParticlePair& pair) {
            const Float columns = abs(pair.difference(seat.column)), rows = abs(pair.difference(seat.row));
            const auto mean = [&](Float value) {
                return varies(value) ? (pair.of_self(value) + pair.of_other(value)) * 0.5 : value;
            };
            const auto joins = [&](const Step& step) {
                return equal(columns, std::abs(step.columns)) && equal(rows, step.rows);
            };
            Float spring = 0;
            for (const Family& family : families)
                spring =
                    select(joins(family.one_way) || joins(family.other_way), mean(family.stiffness), spring);

            const Vec3 d = pair.difference(p.position), along = normalize(d);
            const Float stretch = length(d) - length(pair.difference(born));
            const Float tension = spring * stretch + mean(friction) * dot(pair.difference(p.velocity), along);
            return terms_of(
                {along * select(spring > 0 && equal(pair.difference(seat.sheet), 0), tension, 0)});
        };
        p.force += vector_at(p.others.sum_by_id(offsets, law), 0);
    }

private:
    struct Step {
        int columns, rows;
    };
    struct Family {
        Step one_way, other_way;
        Float stiffness;
    };
    struct Seat {
        Float column, row;
        Float sheet; // The same for those that one burst laid out together.
    };

    static Seat seat_of(const Particle& p, const GridLayout& grid_layout) {
        Float column = p.variable("index")[0], row = 0;
        if (grid_layout.columns > 0)
            std::tie(column, row) = grid_cell(column, grid_layout);
        const Word first_id = p.others.id() - to_word(column + row * grid_layout.columns);
        return {column, row, to_real(first_id & 0xFFFFFFU)};
    }
};

} // namespace

Variant<Force> links_force() { return variant<Force, Links>(); }

} // namespace mote
