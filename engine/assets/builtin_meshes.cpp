#include "assets/builtin_meshes.hpp"

#include <glm/geometric.hpp>
#include <glm/vec2.hpp>
#include <glm/vec3.hpp>

#include <cmath>
#include <mutex>
#include <numbers>

namespace mote {
namespace {

constexpr float pi = std::numbers::pi_v<float>;

uint32_t add_vertex(Mesh& mesh, glm::vec3 position, glm::vec3 normal, glm::vec2 uv) {
    mesh.positions.push_back({position.x, position.y, position.z});
    mesh.normals.push_back({normal.x, normal.y, normal.z});
    mesh.uvs.push_back({uv.x, uv.y});
    mesh.colors.push_back({1, 1, 1, 1});
    return static_cast<uint32_t>(mesh.positions.size() - 1);
}

// `top` and `bottom` are the left corners, and each is followed by its right one.
void add_quad(Mesh& mesh, uint32_t top, uint32_t bottom) {
    mesh.indices.insert(mesh.indices.end(), {top, bottom, bottom + 1, top, bottom + 1, top + 1});
}

void add_square(Mesh& mesh, glm::vec3 centre, glm::vec3 normal, glm::vec3 up) {
    const glm::vec3 right = glm::cross(up, normal);
    const auto first = static_cast<uint32_t>(mesh.positions.size());
    for (const float v : {0.F, 1.F})
        for (const float u : {0.F, 1.F})
            add_vertex(mesh, centre + right * (u - 0.5F) + up * (0.5F - v), normal, {u, v});
    add_quad(mesh, first, first + 2);
}

// A point of an outline, as (distance from the axis, height).
struct Knot {
    glm::vec2 at, normal;
};

// Turns an outline, given from the top down, about Y. The middle of a texture faces +Z.
void add_lathe(Mesh& mesh, const std::vector<Knot>& outline, uint32_t sides) {
    for (size_t row = 0; row < outline.size(); ++row) {
        for (uint32_t side = 0; side <= sides; ++side) {
            const glm::vec2 uv(static_cast<float>(side) / static_cast<float>(sides),
                               static_cast<float>(row) / static_cast<float>(outline.size() - 1));
            const float angle = 2 * pi * static_cast<float>(side % sides) / static_cast<float>(sides);
            const auto turned = [&](glm::vec2 v) {
                return glm::vec3(-v.x * std::sin(angle), v.y, -v.x * std::cos(angle));
            };
            const uint32_t vertex =
                add_vertex(mesh, turned(outline[row].at), turned(outline[row].normal), uv);
            if (row > 0 && side < sides)
                add_quad(mesh, vertex - sides - 1, vertex);
        }
    }
}

std::vector<Knot> arc(glm::vec2 centre, float radius, float angle, int steps) {
    std::vector<Knot> outline;
    for (int step = 0; step <= steps; ++step) {
        const float turn = angle * static_cast<float>(step) / static_cast<float>(steps);
        const glm::vec2 normal(std::sin(turn), std::cos(turn));
        outline.push_back({centre + radius * normal, normal});
    }
    return outline;
}

// A flat-sided band between two points of an outline.
void add_band(Mesh& mesh, glm::vec2 from, glm::vec2 to) {
    const glm::vec2 normal = glm::normalize(glm::vec2(from.y - to.y, to.x - from.x));
    add_lathe(mesh, {{from, normal}, {to, normal}}, 32);
}

void box(Mesh& mesh) {
    for (int axis = 0; axis < 3; ++axis) {
        for (const float side : {-1.F, 1.F}) {
            glm::vec3 normal(0);
            normal[axis] = side;
            add_square(mesh, normal / 2.F, normal, axis == 1 ? glm::vec3(0, 0, -side) : glm::vec3(0, 1, 0));
        }
    }
}

void cylinder(Mesh& mesh) {
    add_band(mesh, {0, 0.5}, {0.5, 0.5});
    add_band(mesh, {0.5, 0.5}, {0.5, -0.5});
    add_band(mesh, {0.5, -0.5}, {0, -0.5});
}

void cone(Mesh& mesh) {
    add_band(mesh, {0, 0.5}, {0.5, -0.5});
    add_band(mesh, {0.5, -0.5}, {0, -0.5});
}

// A coarse sphere with its corners pushed about, and flat faces.
void rock(Mesh& mesh) {
    Mesh coarse;
    add_lathe(coarse, arc({0, 0}, 0.5, pi, 4), 6);
    for (const uint32_t index : coarse.indices) {
        const glm::vec3 p(coarse.positions[index][0], coarse.positions[index][1], coarse.positions[index][2]);
        const glm::vec3 push(std::sin(9 * p.y + 5 * p.z), std::sin(11 * p.z + 7 * p.x + 1),
                             std::sin(8 * p.x + 13 * p.y + 2));
        mesh.indices.push_back(add_vertex(mesh, p * glm::vec3(0.84, 0.66, 0.76) + 0.08F * push, glm::vec3(0),
                                          {coarse.uvs[index][0], coarse.uvs[index][1]}));
    }
}

struct MeshRecipe {
    const char* name;
    void (*build)(Mesh& mesh);
};

constexpr std::array mesh_recipes{
    MeshRecipe{"builtin:box", box},
    MeshRecipe{"builtin:sphere",
               [](Mesh& mesh) {
                   add_lathe(mesh, arc({0, 0}, 0.5, pi, 32), 64);
               }},
    MeshRecipe{"builtin:plane",
               [](Mesh& mesh) {
                   add_square(mesh, {0, 0, 0}, {0, 1, 0}, {0, 0, -1});
               }},
    MeshRecipe{"builtin:cylinder", cylinder},
    MeshRecipe{"builtin:cone", cone},
    MeshRecipe{"builtin:torus",
               [](Mesh& mesh) {
                   add_lathe(mesh, arc({0.375, 0}, 0.125, 2 * pi, 24), 64);
               }},
    MeshRecipe{"builtin:rock", rock},
};

} // namespace

std::vector<std::string> builtin_mesh_names() {
    std::vector<std::string> names;
    names.reserve(mesh_recipes.size());
    for (const MeshRecipe& recipe : mesh_recipes)
        names.emplace_back(recipe.name);
    return names;
}

std::shared_ptr<const Mesh> builtin_mesh(std::string_view name) {
    static std::array<std::once_flag, mesh_recipes.size()> built;
    static std::array<std::shared_ptr<Mesh>, mesh_recipes.size()> meshes;
    for (size_t i = 0; i < mesh_recipes.size(); ++i) {
        if (mesh_recipes[i].name == name) {
            std::call_once(built[i], [&] {
                meshes[i] = std::make_shared<Mesh>();
                mesh_recipes[i].build(*meshes[i]);
                finish_mesh(*meshes[i]);
            });
            return meshes[i];
        }
    }
    return nullptr;
}

} // namespace mote
