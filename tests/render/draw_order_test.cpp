#include "render/pixels.hpp"

namespace mote::test {
namespace {

std::string colored_quad(const char* color, const std::string& members, const std::string& render = "") {
    return burst(fmt::format(R"("size": 1, "color": "{}", {}, "render": {{"texture": "builtin:square"{}}})",
                             color, members, render));
}

Vec middle_pixel(const std::string& emitters, double time = 0, const std::string& scene = ortho_view) {
    return pixel(picture_of(effect_with_scene(emitters, scene), time, 8, 8), 4, 4);
}

SLOW_BACKEND_TEST("particles are sorted by depth, by age, by reverse age, or not at all") {
    // The particles spawn in the order red, green, blue. Green is the nearest.
    const auto on_top = [](const char* render) {
        return middle_pixel(
            fmt::format(R"({{"bursts": [{{"count": 1, "repeat": 3, "interval": 0.1}}], "speed": 0,
                                      "size": 1, "color": ["id == 0", "id == 1", "id == 2"],
                                      "offset": [0, 0, "id == 1"], "render": {{"texture": "builtin:square", {}}}}})",
                        render),
            0.5);
    };
    CHECK(on_top(R"("sort": true)") == near(green, 0));
    CHECK(on_top(R"("sort_by": "depth")") == near(green, 0));
    CHECK(on_top(R"("sort_by": "age")") == near(blue, 0));
    CHECK(on_top(R"("sort_by": "reverse_age")") == near(red, 0));
    CHECK(on_top(R"("sort": false)") == near(blue, 0));
}

SLOW_BACKEND_TEST("blended emitters are drawn back to front, from either side") {
    const std::string behind = R"("camera": {"position": [0, 0, -5], "height": 2})";
    for (const char* key : {"position", "offset"}) {
        const std::string pair = colored_quad("#f00", fmt::format(R"("{}": [0, 0, 1])", key)) + "," +
                                 colored_quad("#0f0", fmt::format(R"("{}": [0, 0, -1])", key));
        CHECK(middle_pixel(pair) == near(red, 0));
        CHECK(middle_pixel(pair, 0, behind) == near(green, 0));
    }
}

SLOW_BACKEND_TEST("an emitter's draw order follows its movement") {
    const std::string pair = colored_quad("#f00", R"("space": "local", "position": [0, 0, "1 - 2 * time"])") +
                             "," + colored_quad("#0f0", R"("position": [0, 0, 0])");
    CHECK(middle_pixel(pair, 0.25) == near(red, 0));
    CHECK(middle_pixel(pair, 0.75) == near(green, 0));
}

SLOW_BACKEND_TEST("order overrides depth, and equal depths keep the order of the file") {
    const std::string origin = R"("position": [0, 0, 0])", nearer = R"("position": [0, 0, 1])";
    CHECK(middle_pixel(colored_quad("#f00", origin, R"(, "order": 1)") + "," +
                       colored_quad("#0f0", nearer)) == near(red, 0));
    CHECK(middle_pixel(colored_quad("#f00", origin) + "," +
                       colored_quad("#0f0", nearer, R"(, "order": -1)")) == near(red, 0));
    CHECK(middle_pixel(colored_quad("#f00", origin) + "," +
                       colored_quad("#0f0", R"("position": [0.2, 0, 0])")) == near(green, 0));
    CHECK(middle_pixel(burst(R"("size": 1, "render": [{"texture": "builtin:square", "color": "#f00"},
                                                {"texture": "builtin:square", "color": "#00f"}])")) ==
          near(blue, 0));
}

SLOW_BACKEND_TEST("with an alpha test, opaque texels occlude and translucent texels blend, without sorting") {
    const TemporaryFolder folder;
    // Alpha is 1 on the left and 0.2 on the right.
    const std::array<uint8_t, 16> texels{255, 255, 255, 255, 255, 255, 255, 255,
                                         255, 255, 255, 51,  255, 255, 255, 51};
    folder.write("leaf.png", encode_png(4, 1, 4, texels.data()));
    // The red particle is nearer and is drawn first. The green one is rotated by `rotation` degrees.
    const auto pair = [&](int rotation) {
        return effect_with_scene(burst(fmt::format(R"("size": 2, "color": ["index == 0", "index == 1", 0],
                                           "offset": [0, 0, "-index"], "rotation": "index * {}",
                                           "render": {{"texture": "leaf.png", "alpha_test": 0.9}})",
                                                   rotation),
                                       2));
    };
    CHECK_FALSE(compiled(pair(0), folder.path("e.json"))->emitters[0].draws[0].is_sorted());
    const Picture opposed = picture_of(pair(180), 0, 64, 64, folder.path("e.json"));
    CHECK(at(opposed, -0.7, 0) == near(red, 0));
    CHECK(at(opposed, 0.7, 0) == near(encoded({0.2, 0.8, 0}), 2));
    CHECK(at(picture_of(pair(0), 0, 64, 64, folder.path("e.json")), -0.7, 0) == near(red, 0));
}

} // namespace
} // namespace mote::test
