#include "render/environment.hpp"

#include <glm/ext/matrix_transform.hpp>

namespace mote {
namespace {

glm::vec3 rgb(const Color& color) { return {color[0], color[1], color[2]}; }
glm::vec3 unit(const Vector3& v) { return glm::normalize(glm::dvec3(v[0], v[1], v[2])); }

} // namespace

void Environment::update(const LoadedScene& loaded_scene) {
    const Scene& scene = loaded_scene.scene;
    sky_.update(loaded_scene);
    sky_turn_ = glm::dmat3(
        glm::rotate(glm::dmat4(1), glm::radians(scene.sky ? scene.sky->rotation : 0), glm::dvec3(0, 1, 0)));
    sky_intensity_ = scene.sky ? static_cast<float>(scene.sky->intensity) : 1;
    haze_ = scene.haze ? static_cast<float>(1 / std::max(*scene.haze, 1e-9)) : 0;

    from_above_ = from_below_ = glm::vec3(0);
    lamp_places_.clear();
    lamp_colors_.clear();
    if (!scene.lights)
        return add_daylight(scene.sky);
    for (const Module<Light>& light : *scene.lights)
        add(*light);
}

void Environment::add(const Light& light) {
    const auto intensity = static_cast<float>(light.intensity);
    if (light.kind == Light::Kind::ambient) {
        from_above_ += rgb(light.color) * intensity;
        from_below_ += rgb(light.ground.value_or(light.color)) * intensity;
        return;
    }
    lamp_colors_.push_back(rgb(light.color) * intensity);
    if (light.kind == Light::Kind::point)
        lamp_places_.emplace_back(light.position[0], light.position[1], light.position[2], light.radius);
    else
        lamp_places_.emplace_back(-unit(light.direction), 0);
}

// A warm key light over the default camera's left shoulder, and cool light from the sky.
void Environment::add_daylight(const std::optional<Sky>& sky) {
    const bool has_sun = sky && sky->sun;
    from_above_ = {0.24, 0.27, 0.33};
    from_below_ = {0.09, 0.08, 0.07};
    lamp_places_.emplace_back(has_sun ? sky_turn_ * unit(*sky->sun) : unit({{-0.45, 0.7, 0.55}}), 0);
    lamp_colors_.push_back(has_sun ? rgb(sky->sun_color) : glm::vec3(0.8, 0.76, 0.69));
}

void Environment::bind(const gl::ShaderProgram& program, GLuint sky_unit) const {
    const auto lamps = static_cast<GLsizei>(lamp_places_.size());
    glUniform3fv(program.location("ambient_above"), 1, &from_above_[0]);
    glUniform3fv(program.location("ambient_below"), 1, &from_below_[0]);
    glUniform1i(program.location("lamp_count"), lamps);
    if (lamps > 0) {
        glUniform4fv(program.location("lamp_places"), lamps, &lamp_places_[0][0]);
        glUniform3fv(program.location("lamp_colors"), lamps, &lamp_colors_[0][0]);
    }

    sky_.bind(sky_unit);
    glUniform1i(program.location("sky_map"), static_cast<GLint>(sky_unit));
    glUniformMatrix3fv(program.location("sky_from_world"), 1, GL_TRUE, &sky_turn_[0][0]);
    glUniform1f(program.location("sky_intensity"), sky_intensity_);
    glUniform1f(program.location("sky_side"), static_cast<float>(sky_.side()));
    glUniform1f(program.location("haze"), haze_);
}

} // namespace mote
