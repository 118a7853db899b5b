#include "assets/mesh_samples.hpp"

#include <fmt/core.h>
#include <glm/gtc/quaternion.hpp>

#include <numbers>
#include <random>

namespace mote::test {
namespace {

using Polygon = std::vector<glm::dvec2>;

double shoelace_area(const Polygon& polygon) {
    double sum = 0;
    for (size_t i = 0, j = polygon.size() - 1; i < polygon.size(); j = i++)
        sum += polygon[j].x * polygon[i].y - polygon[i].x * polygon[j].y;
    return sum / 2;
}

Mesh face_of(const std::vector<Vec>& corners) {
    std::string vertices, face = "f";
    for (size_t i = 0; i < corners.size(); ++i) {
        vertices += fmt::format("v {:.6f} {:.6f} {:.6f}\n", corners[i].x, corners[i].y, corners[i].z);
        face += ' ' + std::to_string(i + 1);
    }
    return decode_obj(vertices + face, {});
}

// The triangles cover a polygon exactly once if and only if their signed and unsigned areas both add up to
// its area. `warp` lifts the corners out of the plane.
void check_triangulation(const Polygon& polygon, const glm::dquat& rotation, double warp = 0) {
    std::vector<Vec> corners;
    for (const glm::dvec2& point : polygon)
        corners.push_back(rotation * Vec(point, warp * std::sin(3 * point.x + 5 * point.y)) + Vec(7, -3, 2));
    const Mesh mesh = face_of(corners);
    double signed_area = 0, unsigned_area = 0;
    for (size_t first = 0; first < mesh.indices.size(); first += 3) {
        const double area = glm::dot(winding(mesh, first), rotation * Vec(0, 0, 1)) / 2;
        signed_area += area;
        unsigned_area += std::abs(area);
    }
    REQUIRE(signed_area == near(shoelace_area(polygon), 1e-3));
    REQUIRE(unsigned_area == near(std::abs(shoelace_area(polygon)), 1e-3));
}

const glm::dquat unrotated(1, 0, 0, 0), oblique = glm::angleAxis(2.0, glm::normalize(Vec(1, 2, 3)));

TEST_CASE("a concave face is covered exactly, from any first corner, in either winding and in any plane") {
    const std::map<std::string, Polygon> shapes{
        {"arrow", {{3, 2}, {3, 1}, {0, 1}, {0, -1}, {3, -1}, {3, -2}, {5, 0}}},
        {"dart with the shorter diagonal outside", {{0, 9}, {-1, 0}, {0, 1}, {1, 0}}},
        {"L with collinear corners", {{0, 0}, {1, 0}, {2, 0}, {2, 1}, {1, 1}, {1, 2}, {0, 2}, {0, 1}}},
        {"repeated corners", {{0, 0}, {0, 0}, {2, 0}, {2, 2}, {1, 1}, {1, 1}, {0, 2}, {0, 0}}},
        {"spike", {{0, 0}, {2, 0}, {2, 1}, {4, 1}, {2, 1}, {2, 2}, {0, 2}}},
        {"spiral",
         {{0, 0}, {5, 0}, {5, 5}, {1, 5}, {1, 2}, {3, 2}, {3, 3}, {2, 3}, {2, 4}, {4, 4}, {4, 1}, {0, 1}}},
        {"bridged hole", {{0, 0}, {4, 0}, {4, 4}, {0, 4}, {0, 0}, {1, 1}, {1, 3}, {3, 3}, {3, 1}, {1, 1}}},
        {"two bridged holes",
         {{0, 0},
          {1, 1},
          {1, 2},
          {2, 2},
          {2, 1},
          {1, 1},
          {0, 0},
          {5, 0},
          {5, 3},
          {4, 2},
          {4, 1},
          {3, 1},
          {3, 2},
          {4, 2},
          {5, 3},
          {0, 3}}},
        {"lobes that touch", {{0, 0}, {3, 1}, {2, 2}, {0, 0}, {-1, 3}, {-2, 2}}}};
    for (const auto& shape : shapes) {
        Polygon polygon = shape.second;
        for (int direction = 0; direction < 2; ++direction) {
            for (size_t first = 0; first < polygon.size(); ++first) {
                INFO(shape.first, ", direction ", direction, ", first corner ", first);
                check_triangulation(polygon, unrotated);
                check_triangulation(polygon, oblique);
                std::rotate(polygon.begin(), polygon.begin() + 1, polygon.end());
            }
            std::reverse(polygon.begin(), polygon.end());
        }
    }
}

TEST_CASE("random star-shaped and staircase faces are covered exactly") {
    std::mt19937 random(1);
    const auto uniform = [&] { return static_cast<double>(random()) / 4294967296.0; };
    for (int trial = 0; trial < 60; ++trial) {
        INFO(trial);
        const int count = trial == 0 ? 300 : 5 + trial / 2;
        Polygon star, stairs;
        for (int i = 0; i < count; ++i) {
            const double angle = 2 * std::numbers::pi * i / count;
            star.push_back((0.5 + 4 * uniform()) * glm::dvec2(std::cos(angle), std::sin(angle)));
        }
        // Equal heights give many collinear corners, and many diagonals that pass through a corner.
        for (const int side : {-1, 1}) {
            for (int i = 0; i < 8; ++i) {
                const double height = side * std::floor(1 + 3 * uniform()), x = side * (4 - i);
                stairs.insert(stairs.end(), {{x, height}, {x - side, height}});
            }
        }
        check_triangulation(star, oblique);
        check_triangulation(star, oblique, 0.02);
        check_triangulation(stairs, unrotated);
        check_triangulation(stairs, oblique);
    }
}

TEST_CASE("a corner in the middle of a straight edge is kept, so that neighbouring faces leave no crack") {
    const Mesh mesh = face_of({{0, 0, 0}, {1, 0, 0}, {2, 0, 0}, {2, 2, 0}, {0, 2, 0}, {0, 1, 0}});
    REQUIRE(mesh.indices.size() == 12);
    for (size_t first = 0; first < 12; first += 3)
        CHECK(winding(mesh, first).z > 0);
}

TEST_CASE("a face that intersects itself still becomes triangles with its signed area") {
    const Polygon pentagram{{0, 3}, {-2, -3}, {3, 1}, {-3, 1}, {2, -3}};
    std::vector<Vec> corners;
    for (const glm::dvec2& point : pentagram)
        corners.emplace_back(point, 0);
    const Mesh mesh = face_of(corners);
    REQUIRE(mesh.indices.size() == 9);
    CHECK((winding(mesh, 0) + winding(mesh, 3) + winding(mesh, 6)).z / 2 == near(shoelace_area(pentagram)));
}

} // namespace
} // namespace mote::test
