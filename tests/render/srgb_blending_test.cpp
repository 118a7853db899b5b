#include "render/pixels.hpp"

namespace mote::test {
namespace {

SLOW_BACKEND_TEST("with a blend_space of srgb, blending operates on sRGB-encoded values") {
    const Vec color(0x99, 0x66, 0x33), behind(0x40);
    const double alpha = 0x80 / 255.0;
    const std::vector<std::pair<const char*, Vec>> modes{
        {R"("blend": "alpha")", color * alpha + behind * (1 - alpha)},
        {R"("blend": "additive")", color * alpha + behind},
        {R"("blend": "premultiplied")", color + behind * (1 - alpha)},
        {R"("blend": "multiply")", behind * (color * alpha / 255.0 + (1 - alpha))},
        {R"("blend": "screen")", behind + color * alpha * (1.0 - behind / 255.0)},
        {R"("blend": "opaque")", color},
        {R"("distortion": 0, "color": [1, 1, 1, 0])", behind}};
    for (const auto& mode : modes) {
        for (const char* antialias : {"false", "true"}) {
            INFO(mode.first);
            const Picture picture = picture_of(effect_with_scene(
                burst(fmt::format(
                    R"("size": 1, "color": "#99663380", "render": {{"texture": "builtin:square", {}}})",
                    mode.first)),
                ortho_view + R"(, "background": "#404040", "blend_space": "srgb", "antialias": )" +
                    antialias));
            CHECK(at(picture, 0, 0) == near(mode.second, 1.8));
            CHECK(at(picture, 0.9, 0.9) == near(behind, 0));
        }
    }
}

SLOW_BACKEND_TEST("alpha_power raises a texture's alpha to a power") {
    const auto light = [](int power) {
        return light_at(picture_of(effect_with_scene(
                            burst(fmt::format(R"("size": 2, "render": {{"alpha_power": {}}})", power)))),
                        42, 32);
    };
    REQUIRE(light(1) == near(0.5, 0.3));
    CHECK(light(3) == near(std::pow(light(1), 3), 0.01));
}

} // namespace
} // namespace mote::test
