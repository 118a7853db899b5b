#include "render/sky_map.hpp"

#include "compiler/analysis/backend_choice.hpp"
#include "render/canvas.hpp"

#include <fmt/core.h>
#include <glm/geometric.hpp>
#include <glm/vec3.hpp>

#include <algorithm>

namespace mote {
namespace {

// The numbers that a sky without images is made from.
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

GLint largest_side() {
    GLint side = 0;
    glGetIntegerv(GL_MAX_CUBE_MAP_TEXTURE_SIZE, &side);
    return side;
}

} // namespace

void SkyMap::update(const LoadedScene& loaded_scene) {
    const Scene& scene = loaded_scene.scene;
    const std::vector<std::shared_ptr<const Image>>& images = loaded_scene.sky_images;
    const std::vector<double> settings = settings_of(scene);
    if (images == images_ && settings == settings_)
        return;

    settings_.clear(); // If this throws, nothing matches what is left.
    std::array<const void*, 6> faces{};
    if (!scene.sky) {
        std::array<float, 4> texel{};
        std::copy(scene.background.begin(), scene.background.end(), texel.begin());
        faces.fill(texel.data());
        allocate(1, GL_FLOAT, faces);
    } else if (scene.sky->faces) {
        for (size_t face = 0; face < faces.size(); ++face)
            faces[face] = images[face]->texels.data();
        allocate(images.front()->width, GL_HALF_FLOAT, faces);
    } else if (scene.sky->panorama) {
        unwrap(*images.front());
    } else {
        paint(*scene.sky);
    }
    bind(gl::scratch_unit);
    glGenerateMipmap(GL_TEXTURE_CUBE_MAP);
    images_ = images;
    settings_ = settings;
}

void SkyMap::bind(GLuint unit) const {
    glEnable(GL_TEXTURE_CUBE_MAP_SEAMLESS);
    glActiveTexture(GL_TEXTURE0 + unit);
    glBindTexture(GL_TEXTURE_CUBE_MAP, texture_.name());
}

void SkyMap::allocate(int side, GLenum type, const std::array<const void*, 6>& faces) {
    if (side > largest_side())
        throw Unsupported(fmt::format("the sky's faces are {} pixels a side, and this OpenGL allows {}", side,
                                      largest_side()));
    texture_ = {};
    side_ = side;
    bind(gl::scratch_unit);
    for (GLenum face = 0; face < faces.size(); ++face)
        glTexImage2D(GL_TEXTURE_CUBE_MAP_POSITIVE_X + face, 0, GL_RGBA16F, side, side, 0, GL_RGBA, type,
                     faces[face]);
    gl::check_memory("the sky");
    glTexParameteri(GL_TEXTURE_CUBE_MAP, GL_TEXTURE_MIN_FILTER, GL_LINEAR_MIPMAP_LINEAR);
}

void SkyMap::draw_faces(const gl::ShaderProgram& program, int side) {
    allocate(side, GL_HALF_FLOAT, {});
    const gl::Framebuffer framebuffer;
    const gl::ScreenTriangle screen;
    glBindFramebuffer(GL_FRAMEBUFFER, framebuffer.name());
    glViewport(0, 0, side, side);
    for (GLenum face = 0; face < 6; ++face) {
        glFramebufferTexture2D(GL_FRAMEBUFFER, GL_COLOR_ATTACHMENT0, GL_TEXTURE_CUBE_MAP_POSITIVE_X + face,
                               texture_.name(), 0);
        glUniform1i(program.location("face"), static_cast<GLint>(face));
        screen.draw();
    }
}

void SkyMap::unwrap(const Image& panorama) {
    const auto program = gl::ShaderProgram::from_files("render/screen.vert", "render/sky_panorama.frag");
    gl::Texture texture;
    texture.allocate(panorama.width, panorama.height, gl::Texture::rgba_half, panorama.texels.data());
    texture.bind(0);
    glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_WRAP_S, GL_REPEAT);
    program.use();
    // At a third of the width, a texel in the middle of a face is about as large as one of the panorama.
    draw_faces(program, std::clamp(panorama.width / 3, 64, std::min(largest_side(), 2048)));
}

void SkyMap::paint(const Sky& sky) {
    const auto program = gl::ShaderProgram::from_files("render/screen.vert", "render/sky_painted.frag");
    const auto set = [&](const char* name, glm::vec3 value) {
        glUniform3fv(program.location(name), 1, &value[0]);
    };
    const auto to_glm = [](const auto& v) { return glm::dvec3(v[0], v[1], v[2]); };
    program.use();
    set("zenith", to_glm(sky.zenith));
    set("horizon", to_glm(sky.horizon));
    set("ground", to_glm(sky.ground));
    set("sun", sky.sun ? glm::normalize(to_glm(*sky.sun)) : glm::dvec3(0, 1, 0));
    set("sun_color", sky.sun ? to_glm(sky.sun_color) : glm::dvec3(0));
    glUniform1f(program.location("clouds"), static_cast<float>(sky.clouds));
    glUniform1f(program.location("water"), static_cast<float>(sky.water));
    draw_faces(program, sky.sun || sky.clouds > 0 || sky.water > 0 ? 512 : 128);
}

} // namespace mote
