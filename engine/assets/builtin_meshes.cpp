#include "assets/builtin_meshes.hpp"

#include <glm/geometric.hpp>
#include <glm/vec2.hpp>
#include <glm/vec3.hpp>

#include <cassert>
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

// `top` and `bottom` index the quad's left vertices. Each right vertex has the next index.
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

// A point of a lathe profile. Both vectors are (distance from the axis, height).
struct ProfilePoint {
    glm::vec2 position, normal;
};

// Revolves a profile, listed from top to bottom, about Y. The texture's centre (u = 0.5) faces +Z.
void add_lathe(Mesh& mesh, const std::vector<ProfilePoint>& profile, uint32_t sides) {
    assert(profile.size() >= 2 && sides >= 3);
    for (size_t row = 0; row < profile.size(); ++row) {
        for (uint32_t side = 0; side <= sides; ++side) {
            const glm::vec2 uv(static_cast<float>(side) / static_cast<float>(sides),
                               static_cast<float>(row) / static_cast<float>(profile.size() - 1));
            const float angle = 2 * pi * static_cast<float>(side % sides) / static_cast<float>(sides);
            const auto revolve = [&](glm::vec2 v) {
                return glm::vec3(-v.x * std::sin(angle), v.y, -v.x * std::cos(angle));
            };
            const uint32_t vertex =
                add_vertex(mesh, revolve(profile[row].position), revolve(profile[row].normal), uv);
            if (row > 0 && side < sides)
                add_quad(mesh, vertex - sides - 1, vertex);
        }
    }
}

std::vector<ProfilePoint> arc(glm::vec2 centre, float radius, float sweep, int steps) {
    std::vector<ProfilePoint> profile;
    for (int step = 0; step <= steps; ++step) {
        const float angle = sweep * static_cast<float>(step) / static_cast<float>(steps);
        const glm::vec2 normal(std::sin(angle), std::cos(angle));
        profile.push_back({centre + radius * normal, normal});
    }
    return profile;
}

// Revolves one straight profile segment, which gives a disc, a cone or a cylinder's side.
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

// A low-polygon sphere with displaced vertices and flat shading.
void rock(Mesh& mesh) {
    Mesh coarse;
    add_lathe(coarse, arc({0, 0}, 0.5, pi, 4), 6);
    for (const uint32_t index : coarse.indices) {
        const glm::vec3 p(coarse.positions[index][0], coarse.positions[index][1], coarse.positions[index][2]);
        const glm::vec3 displacement(std::sin(9 * p.y + 5 * p.z), std::sin(11 * p.z + 7 * p.x + 1),
                                     std::sin(8 * p.x + 13 * p.y + 2));
        mesh.indices.push_back(add_vertex(mesh, p * glm::vec3(0.84, 0.66, 0.76) + 0.08F * displacement,
                                          glm::vec3(0), {coarse.uvs[index][0], coarse.uvs[index][1]}));
    }
}

struct BuiltinMesh {
    const char* name;
    void (*build)(Mesh& mesh);
};

constexpr std::array builtin_meshes{
    BuiltinMesh{"builtin:box", box},
    BuiltinMesh{"builtin:sphere",
                [](Mesh& mesh) {
                    add_lathe(mesh, arc({0, 0}, 0.5, pi, 32), 64);
                }},
    BuiltinMesh{"builtin:plane",
                [](Mesh& mesh) {
                    add_square(mesh, {0, 0, 0}, {0, 1, 0}, {0, 0, -1});
                }},
    BuiltinMesh{"builtin:cylinder", cylinder},
    BuiltinMesh{"builtin:cone", cone},
    BuiltinMesh{"builtin:torus",
                [](Mesh& mesh) {
                    add_lathe(mesh, arc({0.375, 0}, 0.125, 2 * pi, 24), 64);
                }},
    BuiltinMesh{"builtin:rock", rock},
};

} // namespace

std::vector<std::string> builtin_mesh_names() {
    std::vector<std::string> names;
    names.reserve(builtin_meshes.size());
    for (const BuiltinMesh& builtin : builtin_meshes)
        names.emplace_back(builtin.name);
    return names;
}

std::shared_ptr<const Mesh> builtin_mesh(std::string_view name) {
    static std::array<std::once_flag, builtin_meshes.size()> built;
    static std::array<std::shared_ptr<Mesh>, builtin_meshes.size()> meshes;
    for (size_t i = 0; i < builtin_meshes.size(); ++i) {
        if (builtin_meshes[i].name == name) {
            std::call_once(built[i], [&] {
                meshes[i] = std::make_shared<Mesh>();
                builtin_meshes[i].build(*meshes[i]);
                finish_mesh(*meshes[i]);
            });
            return meshes[i];
        }
    }
    return nullptr;
}

} // namespace mote
