#include "render/sky_map.hpp"

#include "gpu/slots.hpp"
#include "render/frame.hpp"

#include <glm/geometric.hpp>
#include <glm/gtc/packing.hpp>

#include <algorithm>

namespace mote {
namespace {

struct ProceduralSkyUniforms {
    glm::vec3 zenith;
    float clouds;
    glm::vec3 horizon;
    float water;
    glm::vec4 ground, sun, sun_color;
};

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

void SkyMap::update(const LoadedScene& loaded_scene) {
    const Scene& scene = loaded_scene.scene;
    const std::vector<std::shared_ptr<const Image>>& images = loaded_scene.sky_images;
    const std::vector<double> settings = settings_of(scene);
    if (images == images_ && settings == settings_)
        return;

    settings_.clear(); // If building throws, the next call must try again.
    if (!scene.sky) {
        const uint64_t texel = glm::packHalf4x16({to_glm(scene.background), scene.background[3]});
        gl::Texture& texture = allocate(1);
        for (int face = 0; face < 6; ++face)
            texture.write(face, &texel);
    } else if (scene.sky->faces) {
        gl::Texture& texture = allocate(images.front()->width);
        for (int face = 0; face < 6; ++face)
            texture.write(face, images.at(static_cast<size_t>(face))->texels().data());
    } else if (scene.sky->panorama) {
        draw_panorama(*images.front());
    } else {
        draw_procedural(*scene.sky);
    }
    texture_.value().generate_mipmaps();
    images_ = images;
    settings_ = settings;
}

gl::Texture& SkyMap::allocate(int size) {
    return texture_.emplace(device_, gl::TextureDescription{gl::Format::rgba16f, size, size,
                                                            gl::TextureDescription::Kind::cube_map, 6});
}

void SkyMap::draw_faces(const char* shader, int size) {
    const auto program = fullscreen_program(device_, shader);
    const gl::Texture& texture = allocate(size);
    for (int32_t face = 0; face < 6; ++face) {
        const gl::RenderTarget target(device_, {{&texture, face}});
        device_.begin_pass(target.framebuffer());
        device_.set_uniforms(slots::pass, face);
        device_.draw_fullscreen({*program});
    }
}

void SkyMap::draw_panorama(const Image& panorama) {
    const gl::Texture texture = upload_image(device_, panorama);
    device_.set_texture(0, texture, {gl::Filter::linear_mipmapped, gl::Wrap::repeat});
    // At a third of the width, a texel in the middle of a face is about as large as one of the panorama.
    draw_faces("render/sky_panorama.frag",
               std::clamp(panorama.width / 3, 64, std::min(device_.capabilities().max_cube_map_size, 2048)));
}

void SkyMap::draw_procedural(const Sky& sky) {
    device_.set_uniforms(
        slots::material,
        ProceduralSkyUniforms{.zenith = to_glm(sky.zenith),
                              .clouds = static_cast<float>(sky.clouds),
                              .horizon = to_glm(sky.horizon),
                              .water = static_cast<float>(sky.water),
                              .ground = {to_glm(sky.ground), 0},
                              .sun = {sky.sun ? glm::normalize(to_glm(*sky.sun)) : glm::dvec3(0, 1, 0), 0},
                              .sun_color = {sky.sun ? to_glm(sky.sun_color) : glm::dvec3(0), 0}});
    draw_faces("render/sky_procedural.frag", sky.sun || sky.clouds > 0 || sky.water > 0 ? 512 : 128);
}

} // namespace mote
