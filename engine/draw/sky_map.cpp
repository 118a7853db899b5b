#include "draw/sky_map.hpp"

#include "assets/procedural_image.hpp"
#include "runtime/view.hpp"

#include <glm/common.hpp>
#include <glm/geometric.hpp>

#include <algorithm>
#include <cmath>

namespace mote {
namespace sky_texels {
namespace {

using ir::Float, ir::Vec3;

// Returns the direction in the sky of a point on a face (OpenGL 3.3, table 3.19, with Z negated).
template <class Vector, class Number>
Vector direction_at(int face, Number s, Number t) {
    return std::array<Vector, 6>{{{1, -t, s}, {-1, -t, -s}, {s, 1, -t}, {s, -1, t}, {s, -t, -1}, {-s, -t, 1}}}
        .at(static_cast<size_t>(face));
}

Float fractal_noise(Float x, Float y) {
    Float sum = 0, weight = 0.51;
    for (int octave = 0; octave < 5; ++octave, weight *= 0.5) {
        sum += weight * value_noise(x, y, 0);
        const Float rotated = 1.7 * x - 1.3 * y + 7;
        y = 1.3 * x + 1.7 * y + 7;
        x = rotated;
    }
    return sum;
}

// A gradient, a sun, a layer of clouds, and ground or water.
Vec3 procedural_sky(const Sky& sky, Vec3 ray) {
    const auto rgb = [](const auto& v) { return Vec3{v[0], v[1], v[2]}; };
    const Vec3 zenith = rgb(sky.zenith), horizon = rgb(sky.horizon), ground = rgb(sky.ground);
    const Vec3 sun = sky.sun ? normalize(rgb(*sky.sun)) : Vec3{0, 1, 0},
               sun_color = sky.sun ? rgb(sky.sun_color) : Vec3{};
    const Float height = ray.y, below = min(height, 0);
    if (sky.water > 0) {
        // Waves tilt the reflected ray. Distant waves are too small to see.
        const Float x = 5 * ray.x / (0.03 - below), z = 5 * ray.z / (0.03 - below);
        const Float across = value_noise(x, z, 0) - 0.5,
                    along = value_noise(1.7 * x - 1.3 * z, 1.3 * x + 1.7 * z, 0) - 0.5;
        ray = select(height < 0,
                     normalize(Vec3{ray.x, -height * (1 + 0.5 * along + 0.4 * across), ray.z} +
                               Vec3{across, along, along} * (0.1 * height)),
                     ray);
    }

    const Float from_sun = length(ray - sun),
                above = max(ray.y, 0); // The first is approximately the angle, in radians.
    const Vec3 glow = sun_color * (0.3 * exp(-3 * from_sun) + 0.9 * exp(-14 * from_sun));
    Vec3 color = mix(zenith, horizon, pow(1 - above, 5)) + glow +
                 sun_color * (30 * (1 - smoothstep(0.014, 0.022, from_sun)));
    if (sky.clouds > 0) {
        const ir::Flag is_cloudy = ray.y > 0;
        const Float x = 1.9 * ray.x / (above + 0.16), z = 1.9 * ray.z / (above + 0.16);
        const Float density = fractal_noise(x, z),
                    edge = 0.72 - sky.clouds * (0.5 + 0.3 * sky.clouds * sky.clouds);
        // A cloud is bright where it thins toward the sun, and dark where it is thick.
        const Float lit = saturate(0.55 + 4 * (density - fractal_noise(x + 0.15 * sun.x, z + 0.15 * sun.z)) -
                                   1.2 * (density - edge));
        const Vec3 cloud = mix((zenith + horizon) * 0.42, horizon + sun_color * 0.3 + glow * 2, lit);
        color = select(is_cloudy,
                       mix(color, cloud, smoothstep(edge, edge + 0.2, density) * smoothstep(0, 0.1, ray.y)),
                       color);
    }

    Vec3 land = mix(ground, horizon + glow, 0.45 * exp(14 * below));
    land = mix(land, mix(ground, color, 0.22 + 0.45 * exp(5 * below)), sky.water);
    return mix(land, color, smoothstep(-0.03 + 0.022 * sky.water, -0.005, height));
}

Image procedural_faces(const Sky& sky) {
    return procedural_image(
        sky.sun || sky.clouds > 0 || sky.water > 0 ? 512 : 128, 6, [sky](int face, Float s, Float t) {
            const Vec3 color = procedural_sky(sky, normalize(direction_at<Vec3>(face, s, t)));
            return std::array<Float, 4>{clamp(color.x, 0, 60'000), clamp(color.y, 0, 60'000),
                                        clamp(color.z, 0, 60'000), 1};
        });
}

// Samples an equirectangular image bilinearly.
glm::vec4 sample_panorama(const Image& panorama, const uint16_t* texels, glm::vec3 ray) {
    constexpr auto pi = static_cast<float>(ir::pi);
    const glm::vec2 at = glm::vec2(0.5F + std::atan2(ray.x, -ray.z) / (2 * pi),
                                   std::atan2(std::sqrt(ray.x * ray.x + ray.z * ray.z), ray.y) / pi) *
                             glm::vec2(panorama.width, panorama.height) -
                         0.5F;
    const glm::ivec2 low(glm::floor(at));
    const auto row = [&](int y) {
        const auto texel = [&](int x) {
            return unpack_texel(texels +
                                4 * (ptrdiff_t{std::clamp(y, 0, panorama.height - 1)} * panorama.width +
                                     (x + panorama.width) % panorama.width));
        };
        return glm::mix(texel(low.x), texel(low.x + 1), glm::fract(at.x));
    };
    return {glm::vec3(glm::mix(row(low.y), row(low.y + 1), glm::fract(at.y))), 1};
}

Image panorama_faces(const std::shared_ptr<const Image>& panorama) {
    // At a third of the width, a texel in the middle of a face is about as large as one of the panorama.
    const int side = std::clamp(panorama->width / 3, 64, 2048);
    return Image::deferred(side, 6 * side, [panorama, side] {
        const auto centre = [&](int texel) {
            return static_cast<float>(2 * (texel % side) + 1) / static_cast<float>(side) - 1;
        };
        const uint16_t* const source = panorama->texels().data();
        Image::Texels texels;
        for (int row = 0; row < 6 * side; ++row)
            for (int column = 0; column < side; ++column)
                append_texel(
                    sample_panorama(*panorama, source,
                                    direction_at<glm::vec3>(row / side, centre(column), centre(row))),
                    texels);
        return texels;
    });
}

Image joined_faces(const std::vector<std::shared_ptr<const Image>>& faces) {
    return Image::deferred(faces[0]->width, 6 * faces[0]->width, [faces] {
        Image::Texels texels;
        for (const std::shared_ptr<const Image>& face : faces)
            texels.insert(texels.end(), face->texels().begin(), face->texels().end());
        return texels;
    });
}

TextureLayers as_cube_map(Image faces) {
    return {std::make_shared<const Image>(std::move(faces)), TextureLayers::Kind::cube_map, 1, 6};
}

// Returns the numbers that determine a sky without images.
std::vector<double> settings_of(const Scene& scene) {
    if (!scene.sky)
        return {scene.background.begin(), scene.background.end()};
    const Sky& sky = *scene.sky;
    std::vector<double> numbers{sky.clouds, sky.water};
    for (const Color& color : {sky.zenith, sky.horizon, sky.ground, sky.sun_color})
        numbers.insert(numbers.end(), color.begin(), color.end());
    if (sky.sun)
        numbers.insert(numbers.end(), sky.sun->begin(), sky.sun->end());
    return numbers;
}

} // namespace
} // namespace sky_texels

TextureLayers flat_sky_map(const Color& color) {
    Image faces(1, 6);
    for (int face = 0; face < 6; ++face)
        append_texel({to_glm(color), color[3]}, faces.texels());
    return sky_texels::as_cube_map(std::move(faces));
}

TextureLayers make_sky_map(const LoadedScene& loaded_scene) {
    using namespace sky_texels;
    const std::optional<Sky>& sky = loaded_scene.scene.sky;
    if (!sky)
        return flat_sky_map(loaded_scene.scene.background);
    return as_cube_map(sky->faces      ? joined_faces(loaded_scene.sky_images)
                       : sky->panorama ? panorama_faces(loaded_scene.sky_images.front())
                                       : procedural_faces(*sky));
}

bool have_same_sky(const LoadedScene& a, const LoadedScene& b) {
    return a.sky_images == b.sky_images &&
           sky_texels::settings_of(a.scene) == sky_texels::settings_of(b.scene);
}

} // namespace mote
