#include "modules/neighbours.hpp"

namespace mote {
namespace {

// A mass-spring model with structural, shear and bend springs, from Provot 1995, "Deformation Constraints in
// a Mass-Spring Model to Describe Rigid Cloth Behavior".
struct Links : Force {
    NumberValue stiffness, damping, shear, bend;

    static void describe(Fields<Links>& f) {
        f.title("links", "Connects neighbouring particles of a burst on a `line` or `grid` with springs, to "
                         "make a chain or a cloth. A link's rest length is its length at spawn, and it "
                         "breaks when either particle dies.");
        f.add("stiffness", &Links::stiffness, "100")
            .unit("N/m")
            .at_least(0)
            .help("The stiffness of the links along rows and columns.");
        f.add("damping", &Links::damping, "0")
            .unit("N·s/m")
            .at_least(0)
            .help("Damps the change in each link's length.");
        f.add("shear", &Links::shear, "0")
            .unit("N/m")
            .at_least(0)
            .help("The stiffness of a grid's diagonal links.");
        f.add("bend", &Links::bend, "0")
            .unit("N/m")
            .at_least(0)
            .help("The stiffness of the links that skip one particle, which resist bending.");
        describe_space(f);
    }

    bool may_need_substeps() const override { return true; }

    void apply(Particle& p) const override {
        const Float link_damping = p.eval(damping);
        const std::array<SpringType, 3> spring_types{{{{1, 0}, {0, 1}, p.eval(stiffness)},
                                                      {{1, 1}, {-1, 1}, p.eval(shear)},
                                                      {{2, 0}, {0, 2}, p.eval(bend)}}};
        const std::optional<GridLayout> grid_layout = p.neighbours.grid_layout();
        if (!grid_layout) {
            p.diagnostics().report(
                Code::needs_neighbours, location,
                "links need neighbours, but this emitter's shape does not arrange particles in rows",
                R"(Give the emitter a "line" or "grid" shape, and a burst to fill it.)");
            return;
        }

        std::vector<int32_t> offsets;
        std::vector<Neighbours::LinkGroup> groups;
        for (const SpringType& type : spring_types) {
            const size_t before = offsets.size();
            for (const GridOffset& offset : {type.first, type.second})
                if (!is_zero(type.stiffness) && offset.rows < grid_layout->rows)
                    offsets.insert(offsets.end(), {offset.columns + offset.rows * grid_layout->columns,
                                                   -offset.columns - offset.rows * grid_layout->columns});
            groups.push_back({static_cast<int>(offsets.size() - before), type.stiffness, link_damping});
        }
        p.neighbours.require_substeps(*this, groups);

        const GridPosition cell = grid_position(p, *grid_layout);
        const Vec3 rest_position = p.variable("birth_position").vec3();
        const PairFunction pair_function = [&](ParticlePair& pair) {
            const Float columns = abs(pair.difference(cell.column)), rows = abs(pair.difference(cell.row));
            const auto mean = [&](Float value) {
                return varies(value) ? (pair.of_self(value) + pair.of_other(value)) * 0.5 : value;
            };
            const auto matches = [&](const GridOffset& offset) {
                return equal(columns, std::abs(offset.columns)) && equal(rows, offset.rows);
            };
            Float spring = 0;
            for (const SpringType& type : spring_types)
                spring = select(matches(type.first) || matches(type.second), mean(type.stiffness), spring);

            const Vec3 d = pair.difference(p.position), direction = normalize(d);
            const Float stretch = length(d) - length(pair.difference(rest_position));
            const Float tension =
                spring * stretch + mean(link_damping) * dot(pair.difference(p.velocity), direction);
            return terms_of(
                {direction * select(spring > 0 && equal(pair.difference(cell.grid_id), 0), tension, 0)});
        };
        p.force += vector_at(p.neighbours.sum_by_id(offsets, pair_function), 0);
    }

private:
    struct GridOffset {
        int columns, rows;
    };
    struct SpringType {
        GridOffset first, second;
        Float stiffness;
    };
    struct GridPosition {
        Float column, row;
        Float grid_id; // Identifies the chain or cloth: equal for the particles that fill one grid.
    };

    static GridPosition grid_position(const Particle& p, const GridLayout& grid_layout) {
        Float column = p.variable("index")[0], row = 0;
        if (grid_layout.columns > 0)
            std::tie(column, row) = grid_cell(column, grid_layout);
        const Word first_id = p.neighbours.id() - to_word(column + row * grid_layout.columns);
        return {column, row, to_real(first_id & 0xFFFFFFU)};
    }
};

} // namespace

Variant<Force> links_force() { return variant<Force, Links>(); }

} // namespace mote
