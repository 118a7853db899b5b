#include "assets/image.hpp"
#include "support/gl_harness.hpp"

#include <fmt/core.h>
#include <glm/trigonometric.hpp>

#include <numbers>

namespace mote::test {
namespace {

using std::numbers::pi;

// The size is odd, so that a pixel centre lies on the camera's axis.
constexpr int side = 65, middle = side / 2;

std::string json(Vec v) { return fmt::format("[{}, {}, {}]", v.x, v.y, v.z); }

Picture scene(const std::string& members, const std::string& path = "test.json") {
    return picture_of(R"({"scene": {)" + members + "}}", 0, side, side, path);
}

Vec color_at(const Picture& picture, int x = middle, int y = middle) {
    const Vec level = pixel(picture, x, y) / 255.0;
    return {srgb_to_linear(level.x), srgb_to_linear(level.y), srgb_to_linear(level.z)};
}

// A sky whose colour is (direction + 1) / 2, so that a pixel shows the direction of its ray.
class DirectionSky {
public:
    DirectionSky() {
        // Each cube face is given by its forward and up directions.
        const auto face = [&](const char* name, Vec forward, Vec up) {
            write_image(name, 32, 32, [&](double u, double v) {
                return glm::normalize(forward + glm::cross(forward, up) * (2 * u - 1) + up * (1 - 2 * v));
            });
        };
        face("px", {1, 0, 0}, {0, 1, 0});
        face("nx", {-1, 0, 0}, {0, 1, 0});
        face("py", {0, 1, 0}, {0, 0, 1});
        face("ny", {0, -1, 0}, {0, 0, -1});
        face("pz", {0, 0, 1}, {0, 1, 0});
        face("nz", {0, 0, -1}, {0, 1, 0});
        write_image("round", 128, 64, [](double u, double v) {
            const double right = 2 * pi * (u - 0.5), down = pi * v;
            return Vec(std::sin(down) * std::sin(right), std::cos(down), -std::sin(down) * std::cos(right));
        });
    }

    static constexpr const char* faces =
        R"("faces": {"right": "px", "left": "nx", "top": "py", "bottom": "ny", "back": "pz", "front": "nz"})";
    static constexpr const char* panorama = R"("panorama": "round")";

    Picture view(const std::string& members, const std::string& sky = faces) const {
        return scene(members + R"(, "sky": {)" + sky + "}", folder_.path("e.json"));
    }
    static Vec light(Vec direction) { return (direction + 1.0) / 2.0; }

private:
    void write_image(const char* name, int width, int height,
                     const std::function<Vec(double, double)>& direction) {
        std::vector<uint8_t> pixels;
        for (int y = 0; y < height; ++y) {
            for (int x = 0; x < width; ++x) {
                const Vec level = encoded(light(direction((x + 0.5) / width, (y + 0.5) / height)));
                for (int channel = 0; channel < 3; ++channel)
                    pixels.push_back(static_cast<uint8_t>(std::lround(level[channel])));
            }
        }
        folder_.write(name, encode_png(width, height, 3, pixels.data()));
    }

    TemporaryFolder folder_;
};

// Returns the unpolarised reflectance for angles of incidence and refraction, by Fresnel's sine and tangent
// laws.
double reflectance(double incident, double refracted) {
    return (std::pow(std::sin(incident - refracted) / std::sin(incident + refracted), 2) +
            std::pow(std::tan(incident - refracted) / std::tan(incident + refracted), 2)) /
           2;
}

TEST_CASE("a cube map and a panorama are oriented correctly") {
    const DirectionSky direction_sky;
    for (const char* sky : {DirectionSky::faces, DirectionSky::panorama}) {
        for (const Vec forward :
             {Vec(1, 0, 0), Vec(-1, 0, 0), Vec(0, 1, 0), Vec(0, -1, 0), Vec(0, 0, 1), Vec(0, 0, -1)}) {
            INFO(std::string(sky), " toward ", forward);
            const Picture picture = direction_sky.view(
                R"("camera": {"position": [0, 0, 0], "fov": 90, "target": )" + json(forward) + "}", sky);
            const Vec up = forward.y == 0 ? Vec(0, 1, 0) : Vec(0, 0, forward.y),
                      right = glm::cross(forward, up);
            for (const glm::ivec2 at : {glm::ivec2(8, 12), glm::ivec2(50, 20), glm::ivec2(middle, 60)}) {
                const Vec ray =
                    forward + (right * double(at.x - middle) + up * double(middle - at.y)) * (2.0 / side);
                CHECK(color_at(picture, at.x, at.y) == near(DirectionSky::light(glm::normalize(ray)), 0.015));
            }
        }
    }
}

TEST_CASE("a sky rotates anticlockwise, and its intensity scales it") {
    const Picture picture = DirectionSky().view(
        R"("camera": {})", std::string(DirectionSky::faces) + R"(, "rotation": 90, "intensity": 0.5)");
    CHECK(color_at(picture) == near(DirectionSky::light({1, 0, 0}) / 2.0, 0.01));
}

TEST_CASE("a procedural sky has its colours, sun, clouds and water in the right directions") {
    const auto toward = [](Vec target, const char* more = "") {
        return color_at(scene(fmt::format(R"("camera": {{"position": [0, 0, 0], "target": {}, "fov": 5}},
            "sky": {{"zenith": [0, 0, 1], "horizon": [0, 1, 0], "ground": [1, 0, 0]{}}})",
                                          json(target), more)));
    };
    CHECK(toward({0, 1, 0}) == near(Vec(0, 0, 1), 0.01));
    CHECK(toward({0, -1, 0}) == near(Vec(1, 0, 0), 0.01));
    CHECK(toward({1, 0.01, 0}) == near(Vec(0, 1, 0), 0.1));
    CHECK(toward({1, 2, 3}, R"(, "sun": [1, 2, 3])") == near(Vec(1)));
    CHECK(toward({-1, 2, 3}, R"(, "sun": [1, 2, 3])").x < 0.1);
    CHECK(toward({0, 1, 0}, R"(, "clouds": 1)").y > 0.3);
    CHECK(toward({0, -1, 0}, R"(, "water": 1)").z > 0.2);
}

TEST_CASE("a mirror shows the sky in the reflected direction") {
    const DirectionSky direction_sky;
    const Vec normal = glm::normalize(Vec(0.5, 0.3, 1));
    const Picture flat =
        direction_sky.view(R"("camera": {}, "objects": [{"type": "plane", "material": {"reflection": 1},
                                         "normal": )" +
                           json(normal) + "}]");
    CHECK(color_at(flat) == near(DirectionSky::light(glm::reflect(Vec(0, 0, -1), normal)), 0.015));

    const Picture ball = direction_sky.view(R"("camera": {"height": 2},
        "objects": [{"type": "sphere", "radius": 1, "material": {"reflection": 1, "color": [1, 1, 0]}}])");
    const double x = 13 * 2.0 / side, y = 9 * 2.0 / side;
    const Vec mirrored = glm::reflect(Vec(0, 0, -1), Vec(x, y, std::sqrt(1 - x * x - y * y)));
    CHECK(color_at(ball, middle + 13, middle - 9) ==
          near(DirectionSky::light(mirrored) * Vec(1, 1, 0), 0.015));
}

TEST_CASE("roughness blurs a reflection") {
    const DirectionSky direction_sky;
    const auto blue = [&](double roughness) {
        return color_at(direction_sky.view(fmt::format(R"("camera": {{}}, "objects": [{{"type": "box",
            "material": {{"reflection": 1, "roughness": {}}}}}])",
                                                       roughness)))
            .z;
    };
    CHECK(blue(0) > 0.98);
    CHECK(blue(1) < 0.96);
}

TEST_CASE("a transparent surface refracts by Snell's law, and reflects by the Fresnel equations") {
    const DirectionSky direction_sky;
    for (const double index : {1.33, 2.4}) {
        for (const double degrees : {20, 50, 80}) {
            INFO("index ", index, " at ", degrees);
            const double incident = glm::radians(degrees), refracted = std::asin(std::sin(incident) / index);
            const Picture picture = direction_sky.view(fmt::format(
                R"("camera": {{"position": {}}}, "objects": [{{"type": "plane", "material": {{"refraction": {}}}}}])",
                json({-std::sin(incident), std::cos(incident), 0}), index));
            const Vec expected = glm::mix(DirectionSky::light({std::sin(refracted), -std::cos(refracted), 0}),
                                          DirectionSky::light({std::sin(incident), std::cos(incident), 0}),
                                          reflectance(incident, refracted));
            CHECK(color_at(picture) == near(expected, 0.012));
        }
    }
}

TEST_CASE("a glass sphere refracts a ray twice, toward its axis") {
    const Picture picture = DirectionSky().view(
        R"("camera": {"height": 2}, "objects": [{"type": "sphere", "radius": 1, "material": {"refraction": 1.5}}])");
    const double incident = std::asin(22 * 2.0 / side), refracted = std::asin(std::sin(incident) / 1.5);
    const double deviation = 2 * (incident - refracted);
    const Vec expected = glm::mix(DirectionSky::light({-std::sin(deviation), 0, -std::cos(deviation)}),
                                  DirectionSky::light({std::sin(2 * incident), 0, std::cos(2 * incident)}),
                                  reflectance(incident, refracted));
    CHECK(color_at(picture, middle + 22) == near(expected, 0.012));
}

// Renders a plane through the origin that faces the camera, at 32.5 pixels per metre.
Picture wall(const std::string& lights, const std::string& material = "", const std::string& more = "") {
    return scene(fmt::format(R"("camera": {{"height": 2}}, "lights": [{}]{},
        "objects": [{{"type": "plane", "normal": [0, 0, 1], "material": {{{}}}}}])",
                             lights, more, material));
}

TEST_CASE("lights add, and follow Lambert's law and the inverse-square law") {
    const std::string slanted = R"({"type": "directional", "direction": [0, -4, -3], "color": [1, 0.5, 0]})",
                      lamp = R"({"type": "point", "position": [0, 0, 2], "intensity": 2)",
                      ambient = R"({"type": "ambient", "color": [0, 0.2, 0], "ground": [0, 0, 0.4]})";
    CHECK(color_at(wall("")) == near(Vec(0)));
    CHECK(color_at(wall(slanted)) == near(Vec(0.6, 0.3, 0), 0.006));
    CHECK(color_at(wall(slanted + ", " + ambient, R"("color": [0.5, 1, 1])")) ==
          near(Vec(0.3, 0.4, 0.2), 0.006));
    CHECK(color_at(wall(R"({"type": "directional", "direction": [0, 0, 1]})")) == near(Vec(0)));
    CHECK(color_at(wall(lamp + "}")).x == near(0.5, 0.006));
    CHECK(color_at(wall(lamp + "}"), 6).x == near(2 * 2 / std::pow(4 + 0.8 * 0.8, 1.5), 0.006));
    CHECK(color_at(wall(lamp + R"(, "radius": 4})")).x == near(0.125, 0.003));
    CHECK(color_at(wall("", R"("emission": [0.5, 0.25, 0])")) == near(Vec(0.5, 0.25, 0), 0.006));
}

TEST_CASE("a specular highlight is in the mirror direction, and narrows with shine") {
    const auto highlight = [](const char* shine, int x) {
        return color_at(wall(R"({"type": "point", "position": [0.8, 0, 1], "intensity": 0.2})",
                             std::string(R"("color": "#000", "shine": )") + shine),
                        x)
            .x;
    };
    CHECK(highlight("0", 58) == 0);
    CHECK(highlight("0.9", 58) > 5 * highlight("0.4", 58));
    CHECK(highlight("0.9", middle) < highlight("0.4", middle) / 5);
}

TEST_CASE("the default lighting comes from above and leaves no part of a sphere black") {
    const Picture picture = scene(R"("camera": {"height": 1}, "objects": ["sphere"])");
    CHECK(color_at(picture, 22, 14).y > 0.9);
    CHECK(color_at(picture, 44, 58).y == near(0.1, 0.05));
}

TEST_CASE("a texture is upright on a wall, and tiles once per metre") {
    const TemporaryFolder folder;
    std::vector<uint8_t> texels(16 * 16 * 3);
    for (size_t i = 0; i < 64; ++i)
        texels[3 * (i / 8 * 16 + i % 8)] = 255; // The top left quarter is red.
    const std::string path = folder.write("quarter.png", encode_png(16, 16, 3, texels.data()));
    const Picture once = wall(R"("ambient")", fmt::format(R"("texture": "{}")", path));
    CHECK(color_at(once, middle - 8, middle - 8).x == 1);
    CHECK(color_at(once, middle + 8, middle - 8).x == 0);
    CHECK(color_at(once, middle - 8, middle + 8).x == 0);
    CHECK(color_at(once, middle + 24, middle + 24).x == 1);
    CHECK(color_at(wall(R"("ambient")", fmt::format(R"("texture": "{}", "tiling": 0.5)", path)), middle + 8,
                   middle + 8)
              .x == 1);
}

TEST_CASE("haze halves an object's light at its distance") {
    CHECK(color_at(wall(R"("ambient")", R"("color": "#f00")", R"(, "haze": 5, "background": "#00f")")) ==
          near(Vec(0.5, 0, 0.5), 0.01));
}

TEST_CASE("scene objects have their size and rotation, and occlude particles") {
    const auto picture = [](double particle_z) {
        return picture_of(
            one_emitter(fmt::format(R"("bursts": [{{"count": 1}}], "speed": 0, "size": 0.3, "color": "#f00",
                                         "position": [0, 0, {}], "render": {{"texture": "builtin:square"}})",
                                    particle_z),
                        R"("scene": {"camera": {"height": 2}, "lights": ["ambient"], "objects": [
                                          {"type": "box", "size": [2, 0.2, 0.2], "orientation": [0, 0, 45]},
                                          {"type": "mesh", "file": "builtin:box", "position": [0.5, -0.5, 0], "scale": [0.5, 0.1, 1]}]})"));
    };
    const Picture behind = picture(-1);
    CHECK(color_at(behind, 32, 31) == near(Vec(1)));
    CHECK(color_at(picture(1), 32, 31) == near(Vec(1, 0, 0)));
    CHECK(color_at(behind, 50, 13).x == 1);
    CHECK(color_at(behind, 13, 13).x == 0);
    CHECK(color_at(behind, 55, 48).x == 1);
    CHECK(color_at(behind, 56, 48).x == 0);
    CHECK(color_at(behind, 48, 51).x == 0);
}

TEST_CASE("antialiasing shades a pixel by its coverage") {
    const auto edge = [](const char* more) {
        return color_at(scene(std::string(R"("camera": {"height": 2}, "lights": ["ambient"],
                                  "objects": [{"type": "box", "position": [0.501, 0, 0]}])") +
                              more))
            .x;
    };
    CHECK(edge("") == near(0.5, 0.01));
    CHECK(edge(R"(, "antialias": false)") == 0);
}

TEST_CASE("HDR values survive until exposure and tone mapping") {
    const auto seen = [](const char* more) {
        return color_at(scene(std::string(R"("camera": {}, "background": [3, 1, 0.25])") + more));
    };
    CHECK(seen("") == near(Vec(1, 1, 0.25), 0.005));
    CHECK(seen(R"(, "exposure": 0.25)") == near(Vec(0.75, 0.25, 0.0625), 0.006));
    CHECK(seen(R"(, "tone_map": "reinhard")") == near(Vec(0.75, 0.5, 0.2), 0.006));
    CHECK(seen(R"(, "tone_map": "aces")") == near(Vec(0.954, 0.804, 0.374), 0.008));
}

TEST_CASE("bloom spreads only the light above its threshold, equally in all directions") {
    const auto lamp = [](double level, const char* more) {
        return scene(fmt::format(R"("camera": {{"height": 2}}, "lights": []{},
            "objects": [{{"type": "sphere", "radius": 0.2, "material": {{"emission": [{}, 0, 0]}}}}])",
                                 more, level));
    };
    CHECK(color_at(lamp(8, ""), middle + 12).x == 0);
    CHECK(color_at(lamp(0.7, R"(, "bloom": 1)"), middle + 12).x == 0);
    CHECK(color_at(lamp(0.7, R"(, "bloom": 1, "bloom_threshold": 0)"), middle + 12).x > 0.01);
    const Picture glowing = lamp(8, R"(, "bloom": 1)");
    const double close = color_at(glowing, middle + 12).x;
    CHECK(close > 0.1);
    CHECK(color_at(glowing, middle - 12).x == near(close, 0.1 * close));
    CHECK(color_at(glowing, middle, middle + 12).x == near(close, 0.1 * close));
    CHECK(color_at(glowing, middle + 24).x < close / 2);
}

} // namespace
} // namespace mote::test
