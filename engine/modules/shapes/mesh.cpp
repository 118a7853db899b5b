#include "modules/shape.hpp"

#include "assets/library.hpp"

#include <glm/common.hpp>
#include <glm/geometric.hpp>
#include <glm/vec3.hpp>

#include <algorithm>
#include <cassert>
#include <cmath>
#include <numeric>

// Emission from a mesh's surface. Scaling by (x, y, z) multiplies a triangle's area vector, component by
// component, by the cofactors (yz, xz, xy), so a non-uniform scale changes the triangles' relative areas.
namespace mote {
namespace {

// Builds a table that samples an index in proportion to its weight, in constant time. Each index has two
// entries: the probability of keeping it, and the alias to take otherwise. If every weight is 0, all indices
// are equally likely. Source: Vose, "A Linear Algorithm for Generating Random Numbers with a Given
// Distribution" (1991), which builds the table of Walker's alias method.
std::vector<float> build_alias_table(std::vector<double> weights) {
    assert(!weights.empty());
    const double mean =
        std::accumulate(weights.begin(), weights.end(), 0.0) / static_cast<double>(weights.size());
    std::vector<float> table;
    std::vector<size_t> small, large;
    for (size_t index = 0; index < weights.size(); ++index) {
        table.insert(table.end(), {1, static_cast<float>(index)});
        (weights[index] < mean ? small : large).push_back(index);
    }
    while (!small.empty() && !large.empty()) {
        const size_t light = small.back(), heavy = large.back();
        small.pop_back();
        table[2 * light] = static_cast<float>(weights[light] / mean);
        table[2 * light + 1] = static_cast<float>(heavy);
        weights[heavy] -= mean - weights[light];
        if (weights[heavy] < mean) {
            large.pop_back();
            small.push_back(heavy);
        }
    }
    return table;
}

// Samples the alias table of `count` indices that starts at `table`, from uniform random `u` and `v`.
Word sample_alias_table(Word table, size_t count, Float u, Float v) {
    const Float index = min(floor(u * static_cast<double>(count)), static_cast<double>(count - 1));
    const Word entry = table + to_word(index) * 2U;
    return to_word(select(v < lookup(entry), index, lookup(entry + 1U)));
}

Vec3 lookup_vec3(Word first) { return {lookup(first), lookup(first + 1U), lookup(first + 2U)}; }

// Returns each triangle's normal, with a length of twice its area.
std::vector<glm::dvec3> area_vectors(const Mesh& mesh) {
    std::vector<glm::dvec3> vectors;
    for (size_t first = 0; first < mesh.indices.size(); first += 3) {
        const auto corner = [&](size_t i) {
            const std::array<float, 3>& position = mesh.positions[mesh.indices[first + i]];
            return glm::vec3(position[0], position[1], position[2]);
        };
        vectors.push_back(glm::cross(glm::dvec3(corner(1) - corner(0)), glm::dvec3(corner(2) - corner(0))));
    }
    return vectors;
}

// Returns the cofactors of a scale, up to a common factor, if they are known at compile time.
std::optional<glm::dvec3> constant_cofactors(Vec3 scale) {
    if (scale.x.ref == scale.y.ref && scale.y.ref == scale.z.ref)
        return glm::dvec3(1);
    const auto x = constant_value(scale.x), y = constant_value(scale.y), z = constant_value(scale.z);
    if (!x || !y || !z)
        return {};
    const glm::dvec3 cofactors = glm::abs(glm::dvec3(*y * *z, *x * *z, *x * *y));
    const double largest = std::max({cofactors.x, cofactors.y, cofactors.z});
    // A scale that collapses the mesh to a line leaves no area, so the unscaled areas are used.
    return largest > 0 ? cofactors / largest : glm::dvec3(1);
}

struct MeshShape : Shape {
    std::string file;
    VectorValue scale;

    static void describe(Fields<MeshShape>& f) {
        f.title("mesh",
                "Spawns particles on a model's surface, evenly by area. The `outward` direction is the "
                "triangle's normal.");
        f.add("file", &MeshShape::file)
            .required()
            .help("An OBJ, glTF or GLB file, or a built-in mesh such as `builtin:torus`.");
        f.add("scale", &MeshShape::scale, "1")
            .help(
                "Metres per model unit along X, Y and Z. A negative value mirrors the model. Emission stays "
                "even over the scaled surface.");
    }

    bool is_mesh() const override { return true; }

    Word choose_triangle(const SpawnScope& spawn, const std::vector<glm::dvec3>& areas,
                         glm::dvec3 cofactors) const {
        std::vector<double> weights;
        weights.reserve(areas.size());
        for (const glm::dvec3& area : areas)
            weights.push_back(glm::length(area * cofactors));
        return sample_alias_table(ir::graph().add_table(build_alias_table(std::move(weights))), areas.size(),
                                  spawn.random(*this, 0), spawn.random(*this, 1));
    }

    // Chooses a triangle by area when the scale is known only at run time, by rejection sampling. A triangle
    // is proposed in proportion to the L1 norm of its scaled area vector, which is a mixture of three fixed
    // distributions, one for each axis. It is accepted with probability L2 / L1, which is at least 1 /
    // sqrt(3). Fewer than 0.11% of the particles are rejected 8 times, and those keep their last proposal.
    Word choose_triangle(const SpawnScope& spawn, const std::vector<glm::dvec3>& areas, Vec3 scales) const {
        constexpr uint32_t attempts = 8, first_draw = 4, draws_per_attempt = 4;

        std::vector<float> abs_normals;
        glm::dvec3 totals(0);
        for (const glm::dvec3& area : areas) {
            const glm::dvec3 magnitudes = glm::abs(area);
            const glm::vec3 normal = area != glm::dvec3(0) ? glm::normalize(magnitudes) : magnitudes;
            abs_normals.insert(abs_normals.end(), {normal.x, normal.y, normal.z});
            totals += magnitudes;
        }
        totals /= totals.x + totals.y + totals.z;
        const uint32_t normal_table = ir::graph().add_table(abs_normals);
        std::array<Word, 3> axis_tables;
        for (int axis = 0; axis < 3; ++axis) {
            std::vector<double> weights(areas.size());
            std::transform(areas.begin(), areas.end(), weights.begin(),
                           [&](const glm::dvec3& area) { return std::abs(area[axis]); });
            axis_tables[static_cast<size_t>(axis)] =
                ir::graph().add_table(build_alias_table(std::move(weights)));
        }

        // Only the ratios matter. The floor keeps some area when the scale collapses the mesh to a line.
        const Vec3 sizes{abs(scales.x), abs(scales.y), abs(scales.z)};
        const Vec3 ratios =
            sizes / max(max(sizes.x, sizes.y), max(sizes.z, ir::min_divisor)) + Vec3{1e-7, 1e-7, 1e-7};
        const Vec3 cofactors{ratios.y * ratios.z, ratios.x * ratios.z, ratios.x * ratios.y};
        const Vec3 shares = cofactors * Vec3{totals.x, totals.y, totals.z};

        Word chosen;
        for (uint32_t attempt = attempts; attempt-- > 0;) {
            const auto random = [&](uint32_t draw) {
                return spawn.random(*this, first_draw + attempt * draws_per_attempt + draw);
            };
            const Float pick = random(0) * (shares.x + shares.y + shares.z);
            const Word table = select(pick < shares.x, axis_tables[0],
                                      select(pick < shares.x + shares.y, axis_tables[1], axis_tables[2]));
            const Word proposal = sample_alias_table(table, areas.size(), random(1), random(2));
            const Vec3 area = lookup_vec3(proposal * 3U + normal_table) * cofactors;
            const Flag is_accepted = random(3) * (area.x + area.y + area.z) < length(area);
            chosen = attempt + 1 == attempts ? proposal : select(is_accepted, proposal, chosen);
        }
        return chosen;
    }

    ShapeSample sample(const SpawnScope& spawn) const override {
        const Vec3 scales = spawn.eval(scale);
        const auto mesh =
            file.empty() && has_errors ? nullptr : spawn.assets->mesh(file, location_of("file"));
        if (!mesh)
            return {};

        const std::vector<glm::dvec3> areas = area_vectors(*mesh);
        const std::optional<glm::dvec3> cofactors = constant_cofactors(scales);
        const Word triangle =
            cofactors ? choose_triangle(spawn, areas, *cofactors) : choose_triangle(spawn, areas, scales);

        std::vector<float> corners;
        for (const uint32_t index : mesh->indices)
            corners.insert(corners.end(), mesh->positions[index].begin(), mesh->positions[index].end());
        const Word first = triangle * 9U + ir::graph().add_table(corners);
        const Vec3 a = lookup_vec3(first) * scales, b = lookup_vec3(first + 3U) * scales,
                   c = lookup_vec3(first + 6U) * scales;

        // Each negative scale is a reflection, which reverses the winding.
        const auto reflection = [](Float factor) { return select(factor < 0, Float(-1), Float(1)); };
        const Float handedness = reflection(scales.x) * reflection(scales.y) * reflection(scales.z);
        // A uniform point in a triangle. Source: Turk, "Generating Random Points in Triangles", Graphics Gems
        // (1990).
        return {mix(a, mix(b, c, spawn.random(*this, 2)), sqrt(spawn.random(*this, 3))),
                cross(normalize(b - a), normalize(c - a)) * handedness};
    }
};

} // namespace

Variant<Shape> mesh_shape() { return variant<Shape, MeshShape>(); }

} // namespace mote
