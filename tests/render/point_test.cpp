#include "render/pixels.hpp"

#include <numbers>

namespace mote::test {
namespace {

double disc_area(double diameter) { return std::numbers::pi * diameter * diameter / 4; }

// Renders one particle. `width` and the offset (x, y) from the centre of the picture are in pixels.
Picture render_dot(const std::string& render, double width, double x, double y) {
    return picture_of(effect_with_scene(burst(fmt::format(
        R"("size": {}, "position": [{}, {}, 0], "render": {})", width / 32, x / 32, -y / 32, render))));
}

SLOW_BACKEND_TEST("a point's width is inversely proportional to its distance") {
    for (const double distance : {1, 2, 8, 32}) {
        const Picture picture = picture_of(effect_with_scene(
            burst(fmt::format(R"("size": 0.5, "position": [0, 0, {}], "render": "point")", 1 - distance)),
            perspective_view));
        const double area = disc_area(16 / distance);
        CHECK(total_light(picture) == near(area, 0.06 * area));
    }
    CHECK(total_light(picture_of(effect_with_scene(burst(R"("position": [0, 0, 2], "render": "point")"),
                                                   perspective_view))) == 0);
}

SLOW_BACKEND_TEST("a point is round, with a smooth edge") {
    const Picture picture = render_dot(R"("point")", 20, 0.5, 0.5);
    CHECK(light_at(picture, 32 + 9, 32) == 1);
    CHECK(light_at(picture, 32 + 10, 32) == near(0.5, 0.02));
    CHECK(light_at(picture, 32 + 6, 32 + 8) == near(0.5, 0.02));
    CHECK(light_at(picture, 32 + 8, 32 + 8) == 0);
}

SLOW_BACKEND_TEST("a point whose centre is outside the picture still shows") {
    CHECK(light_at(render_dot(R"("point")", 20, 36, 0), 62, 32) == 1);
}

SLOW_BACKEND_TEST("a tiny sprite has the same total brightness at any subpixel position") {
    const std::vector<std::pair<const char*, double>> shapes{
        {R"("point")", disc_area(1)},
        {R"({"texture": "builtin:disc"})", disc_area(1)},
        {R"({"texture": "builtin:soft"})", disc_area(1) / 4}, // The mean of (1 - r²)³ over a disc.
        {R"({"texture": "builtin:square"})", 1}};
    for (const auto& shape : shapes) {
        for (const double width : {0.3, 0.9, 1.5, 2.6}) {
            for (const double shift : {0.0, 0.2, 0.5}) {
                INFO(std::string(shape.first), " ", width, " ", shift);
                const double area = shape.second * width * width;
                CHECK(total_light(render_dot(shape.first, width, shift, shift * shift * 2)) ==
                      near(area, 0.1 * area));
            }
        }
    }
}

SLOW_BACKEND_TEST("a soft dot keeps its total brightness at the sizes where its quad needs no margin") {
    for (const double width : {3.2, 3.6, 4.5, 5.5, 6.5}) {
        for (const double shift : {0.0, 0.25, 0.5}) {
            INFO(width, " ", shift);
            const double area = disc_area(width) / 4;
            CHECK(total_light(render_dot(R"({"texture": "builtin:soft"})", width, shift, shift)) ==
                  near(area, 0.1 * area));
        }
    }
}

SLOW_BACKEND_TEST("a disc four pixels wide is round, and a square of that size is exact") {
    // The expected values are each pixel's coverage by a circle of radius 2.
    const Picture disc = render_dot(R"({"texture": "builtin:disc"})", 4, 0, 0);
    CHECK(light_at(disc, 32, 32) == near(1.0, 0.02));
    CHECK(light_at(disc, 33, 32) == near(0.913, 0.03));
    CHECK(light_at(disc, 33, 33) == near(0.315, 0.03));

    const Picture square = render_dot(R"({"texture": "builtin:square"})", 4, 0.3, 0.3);
    CHECK(lit_bounds(square) == "30 30 34 34");
    CHECK(total_light(square) == 16);
}

} // namespace
} // namespace mote::test
