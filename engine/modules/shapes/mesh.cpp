#include "modules/shape.hpp"

#include "assets/library.hpp"

#include <cmath>
#include <numeric>

namespace mote {
namespace {

// For each triangle: the chance of keeping it once drawn, the triangle to take otherwise, and its corners.
constexpr uint32_t triangle_words = 11;

// Walker's alias method, built as Vose (1991) does: a draw by area then takes one step, however many there
// are.
std::vector<float> triangle_table(const Mesh& mesh) {
    const size_t count = mesh.indices.size() / 3;
    std::vector<float> table;
    std::vector<double> weights;
    for (size_t triangle = 0; triangle < count; ++triangle) {
        table.insert(table.end(), {1, static_cast<float>(triangle)});
        for (size_t corner = 0; corner < 3; ++corner) {
            const std::array<float, 3>& position = mesh.positions[mesh.indices[3 * triangle + corner]];
            table.insert(table.end(), position.begin(), position.end());
        }
        const float* const p = &table[triangle * triangle_words + 2];
        const auto cross = [&](size_t i, size_t j) {
            return double{p[3 + i] - p[i]} * (p[6 + j] - p[j]) - double{p[3 + j] - p[j]} * (p[6 + i] - p[i]);
        };
        weights.push_back(std::hypot(cross(1, 2), cross(2, 0), cross(0, 1)));
    }

    const double mean = std::accumulate(weights.begin(), weights.end(), 0.0) / static_cast<double>(count);
    std::vector<size_t> small, large;
    for (size_t triangle = 0; triangle < count; ++triangle)
        (weights[triangle] < mean ? small : large).push_back(triangle);
    while (!small.empty() && !large.empty()) {
        const size_t light = small.back(), heavy = large.back();
        small.pop_back();
        table[light * triangle_words] = static_cast<float>(weights[light] / mean);
        table[light * triangle_words + 1] = static_cast<float>(heavy);
        weights[heavy] -= mean - weights[light];
        if (weights[heavy] < mean) {
            large.pop_back();
            small.push_back(heavy);
        }
    }
    return table;
}

struct MeshShape : Shape {
    std::string file;
    VectorValue scale;

    static void describe(Fields<MeshShape>& f) {
        f.title("mesh",
                "The surface of a model, evenly by area. Outward is the way that the triangle faces.");
        f.add("file", &MeshShape::file)
            .required()
            .help("An OBJ, glTF or GLB file, or a built-in mesh such as `builtin:torus`.");
        f.add("scale", &MeshShape::scale, "1")
            .help("Metres for each of the model's units. Unequal scales stretch the points with it.");
    }

    ShapeSample sample(const SpawnScope& spawn) const override {
        const Vec3 scales = spawn.eval(scale);
        const auto mesh =
            file.empty() && has_errors ? nullptr : spawn.assets->mesh(file, location_of("file"));
        if (!mesh)
            return {};
        const uint32_t first = ir::graph().add_table(triangle_table(*mesh));
        const auto word = [&](Float triangle, uint32_t index) {
            return lookup(to_word(triangle) * triangle_words + (first + index));
        };

        const size_t count = mesh->indices.size() / 3;
        const Float drawn =
            min(floor(spawn.random(*this, 0) * static_cast<double>(count)), static_cast<double>(count - 1));
        const Float triangle = select(spawn.random(*this, 1) < word(drawn, 0), drawn, word(drawn, 1));
        const auto corner = [&](uint32_t i) {
            return Vec3{word(triangle, 2 + 3 * i), word(triangle, 3 + 3 * i), word(triangle, 4 + 3 * i)} *
                   scales;
        };
        const Vec3 a = corner(0), b = corner(1), c = corner(2);
        return {mix(a, mix(b, c, spawn.random(*this, 2)), sqrt(spawn.random(*this, 3))),
                cross(normalize(b - a), normalize(c - a))};
    }
};

} // namespace

Variant<Shape> mesh_shape() { return variant<Shape, MeshShape>(); }

} // namespace mote
