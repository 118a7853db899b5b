// gl_host EFFECT [PICTURE.png]: plays an effect behind a wall that the host draws. If a picture is named, the
// program saves it after two seconds and exits.
#include <glad/gl.h>

#include <GLFW/glfw3.h>
#include <glm/ext.hpp>
#include <mote/gl.hpp>
#define STB_IMAGE_WRITE_IMPLEMENTATION
#include <stb_image_write.h>

#include <cstdio>

constexpr int width = 640, height = 360;

// The host's scene: a night sky, and a wall just in front of the camera across the lower left.
void draw_scene() {
    glClearColor(0.02F, 0.03F, 0.08F, 1);
    glClearDepth(1);
    glClear(GL_COLOR_BUFFER_BIT | GL_DEPTH_BUFFER_BIT);
    glEnable(GL_SCISSOR_TEST);
    glScissor(0, 0, width / 2, height / 2);
    glClearColor(0.2F, 0.2F, 0.2F, 1);
    glClearDepth(0.5);
    glClear(GL_COLOR_BUFFER_BIT | GL_DEPTH_BUFFER_BIT);
    glDisable(GL_SCISSOR_TEST);
}

bool save_picture(const char* path) {
    std::vector<unsigned char> pixels(size_t{3} * width * height);
    glReadPixels(0, 0, width, height, GL_RGB, GL_UNSIGNED_BYTE, pixels.data());
    stbi_flip_vertically_on_write(1);
    return stbi_write_png(path, width, height, 3, pixels.data(), 0) != 0;
}

bool play(GLFWwindow* window, const char* path, const char* picture) {
    const glm::mat4 view = glm::lookAt<float, glm::defaultp>({0, 1, 4}, {0, 0.8F, 0}, {0, 1, 0});
    const glm::mat4 projection = glm::perspective(0.7F, float{width} / height, 0.1F, 100.F);

    mote::GlRenderer renderer(glfwGetProcAddress);
    mote::World world = renderer.make_world();
    world.add(mote::Effect::load(path)); // Throws, with the diagnostic, if the effect has an error.
    for (double last = glfwGetTime(); glfwWindowShouldClose(window) == 0; glfwPollEvents()) {
        for (const mote::Diagnostic& diagnostic : world.reload_changed())
            std::fputs(diagnostic.text.c_str(), stderr);
        const double now = glfwGetTime();
        world.update(now - last);
        last = now;
        draw_scene();
        renderer.draw(world, {&view[0][0], &projection[0][0]});
        if (picture != nullptr && now > 2)
            return save_picture(picture);
        glfwSwapBuffers(window);
    }
    return true;
}

int main(int argc, char** argv) try {
    if (argc < 2 || glfwInit() == 0)
        throw std::runtime_error("usage, with a display: gl_host EFFECT [PICTURE.png]");
    glfwWindowHint(GLFW_CONTEXT_VERSION_MAJOR, 3);
    glfwWindowHint(GLFW_CONTEXT_VERSION_MINOR, 3);
    glfwWindowHint(GLFW_OPENGL_PROFILE, GLFW_OPENGL_CORE_PROFILE);
    glfwWindowHint(GLFW_OPENGL_FORWARD_COMPAT, GLFW_TRUE);
    GLFWwindow* const window = glfwCreateWindow(width, height, "A host", nullptr, nullptr);
    glfwMakeContextCurrent(window);
    if (window == nullptr || gladLoadGL(glfwGetProcAddress) == 0)
        throw std::runtime_error("OpenGL 3.3 is needed");
    const bool succeeded = play(window, argv[1], argc > 2 ? argv[2] : nullptr);
    glfwTerminate();
    return succeeded ? 0 : 1;
} catch (const std::exception& error) {
    std::fprintf(stderr, "%s\n", error.what());
    return 1;
}
