// The game's own level: a triangle mesh that it draws, and casts rays against. Z is up.
#pragma once

#include <glad/gl.h>

#include <glm/glm.hpp>
#include <glm/gtc/type_ptr.hpp>
#include <mote/game.h>

#include <algorithm>
#include <span>
#include <vector>

class Level {
public:
    struct Box {
        glm::vec3 centre, half_size, color;

        bool is_near(glm::vec3 point, float margin) const {
            return glm::all(glm::lessThan(glm::abs(point - centre), half_size + margin));
        }
    };

    // It needs an OpenGL context.
    explicit Level(std::span<const Box> boxes) {
        for (const Box& box : boxes) {
            for (int face = 0; face < 6; ++face) {
                const glm::mat3 axes(1);
                const glm::vec3 normal = axes[face % 3] * (face < 3 ? 1.F : -1.F), u = axes[(face + 1) % 3],
                                v = glm::cross(normal, u);
                for (const glm::vec3 corner : {-u - v, u - v, u + v, -u - v, u + v, v - u})
                    vertices_.push_back({box.centre + (normal + corner) * box.half_size, normal, box.color});
            }
        }
        upload();
    }

    // A real game would ask its physics engine. This tests every triangle, by the method of Möller and
    // Trumbore (1997).
    mote_hit cast(const mote_segment& segment) const {
        constexpr float overlap = 1e-5F; // Closes the seams.
        const glm::vec3 from = glm::make_vec3(segment.from), path = glm::make_vec3(segment.to) - from;
        mote_hit hit{1};
        for (size_t first = 0; first < vertices_.size(); first += 3) {
            const auto& [a, normal, color] = vertices_[first];
            const glm::vec3 ab = vertices_[first + 1].position - a, ac = vertices_[first + 2].position - a,
                            p = glm::cross(path, ac), q = glm::cross(from - a, ab);
            const glm::vec3 solved =
                glm::vec3(glm::dot(from - a, p), glm::dot(path, q), glm::dot(ac, q)) / glm::dot(ab, p);
            if (solved.x >= -overlap && solved.y >= -overlap && solved.x + solved.y <= 1 + overlap &&
                solved.z >= 0 && solved.z < hit.fraction)
                hit = {solved.z, {normal.x, normal.y, normal.z}};
        }
        return hit;
    }

    // Draws the level in the light of the particles that are nearest to `focus`.
    void draw(const glm::mat4& camera, std::span<const mote_light> all, glm::vec3 focus) const {
        std::vector<mote_light> lights(32);
        std::ranges::partial_sort_copy(all, lights, {}, Distance{focus}, Distance{focus});
        glUseProgram(program_);
        glUniformMatrix4fv(glGetUniformLocation(program_, "camera"), 1, GL_FALSE, &camera[0][0]);
        glUniform4fv(glGetUniformLocation(program_, "lights"), 64, lights[0].position);
        glEnable(GL_DEPTH_TEST);
        glDrawArrays(GL_TRIANGLES, 0, static_cast<GLsizei>(vertices_.size()));
    }

private:
    struct Vertex {
        glm::vec3 position, normal, color;
    };
    struct Distance {
        glm::vec3 focus;
        float operator()(const mote_light& light) const {
            return glm::distance(glm::make_vec3(light.position), focus);
        }
    };

    void upload() {
        GLuint array = 0, buffer = 0;
        glGenVertexArrays(1, &array);
        glBindVertexArray(array);
        glGenBuffers(1, &buffer);
        glBindBuffer(GL_ARRAY_BUFFER, buffer);
        glBufferData(GL_ARRAY_BUFFER, static_cast<GLsizeiptr>(vertices_.size() * sizeof(Vertex)),
                     vertices_.data(), GL_STATIC_DRAW);
        for (GLuint i = 0; i < 3; ++i) {
            glEnableVertexAttribArray(i);
            // NOLINTNEXTLINE(performance-no-int-to-ptr): OpenGL takes the offset as a pointer.
            const auto* const offset = reinterpret_cast<const void*>(i * sizeof(glm::vec3));
            glVertexAttribPointer(i, 3, GL_FLOAT, GL_FALSE, sizeof(Vertex), offset);
        }
        add_shader(GL_VERTEX_SHADER, R"(#version 330 core
            layout(location = 0) in mat3 vertex;
            uniform mat4 camera;
            out mat3 surface;
            void main() { surface = vertex; gl_Position = camera * vec4(vertex[0], 1.0); })");
        add_shader(GL_FRAGMENT_SHADER, R"(#version 330 core
            uniform vec4 lights[64]; // Each mote_light is two of these.
            in mat3 surface;
            out vec4 color;
            void main() {
                vec3 light = vec3(0.03, 0.035, 0.06) * (1.5 + surface[1].z);
                for (int i = 0; i < 64 && lights[i].w > 0.0; i += 2) {
                    vec3 toward = lights[i].xyz - surface[0];
                    float reach = max(length(toward), lights[i].w), window = max(1.0 - pow(reach / lights[i + 1].w, 4.0), 0.0);
                    light += lights[i + 1].rgb * max(dot(surface[1], toward), 0.0) * window * window / (reach * reach * reach);
                }
                color = vec4(pow(surface[2] * light, vec3(1.0 / 2.2)), 1.0);
            })");
        glLinkProgram(program_);
    }

    void add_shader(GLenum stage, const char* source) const {
        const GLuint shader = glCreateShader(stage);
        glShaderSource(shader, 1, &source, nullptr);
        glCompileShader(shader);
        glAttachShader(program_, shader);
    }

    std::vector<Vertex> vertices_;
    GLuint program_ = glCreateProgram();
};
