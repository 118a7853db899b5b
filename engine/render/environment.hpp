#pragma once

#include "compiler/loading/loaded_scene.hpp"
#include "render/sky_map.hpp"

#include <glm/mat3x3.hpp>
#include <glm/vec4.hpp>

namespace mote {

// A scene's lights and sky, as shaders/render/shading.glsl takes them.
class Environment {
public:
    // May draw the sky, and so change the bound framebuffer.
    void update(const LoadedScene& loaded_scene);
    // Into the current program.
    void bind(const gl::ShaderProgram& program, GLuint sky_unit) const;

private:
    void add(const Light& light);
    void add_daylight(const std::optional<Sky>& sky);

    glm::vec3 from_above_{0}, from_below_{0};
    std::vector<glm::vec4> lamp_places_; // A position and its radius, or the way toward the light and 0.
    std::vector<glm::vec3> lamp_colors_;

    SkyMap sky_;
    glm::mat3 sky_turn_{1}; // From the sky's own space to the world's.
    float sky_intensity_ = 1;
    float haze_ = 0; // Halvings for each metre.
};

} // namespace mote
