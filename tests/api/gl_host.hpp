#pragma once

#include "api/support.hpp"
#include "system/headless_context.hpp"

#include <glad/gl.h>

#define EGL_NO_X11
#include <EGL/egl.h>
#include <mote/gl.hpp>

// A context with a framebuffer of 32 x 32 pixels, cleared to black and to the far depth.
struct Host {
    explicit Host(GLenum color = GL_RGBA8, GLenum depth = GL_DEPTH24_STENCIL8, GLsizei samples = 0)
        : framebuffer(make_framebuffer(color, depth, samples)) {
        glViewport(0, 0, 32, 32);
        glClear(GL_COLOR_BUFFER_BIT | GL_DEPTH_BUFFER_BIT);
    }
    // NOLINTNEXTLINE(bugprone-exception-escape): FAIL_CHECK records a failure and does not throw.
    ~Host() {
        for (const std::string& error : context.take_errors())
            FAIL_CHECK(error);
    }
    Host(const Host&) = delete;
    Host& operator=(const Host&) = delete;

    // Creates and binds a framebuffer.
    static GLuint make_framebuffer(GLenum color, GLenum depth, GLsizei samples, GLsizei side = 32) {
        GLuint name = 0;
        glGenFramebuffers(1, &name);
        glBindFramebuffer(GL_FRAMEBUFFER, name);
        for (const GLenum format : {color, depth}) {
            GLuint buffer = 0;
            glGenRenderbuffers(1, &buffer);
            glBindRenderbuffer(GL_RENDERBUFFER, buffer);
            glRenderbufferStorageMultisample(GL_RENDERBUFFER, samples, format, side, side);
            glFramebufferRenderbuffer(GL_FRAMEBUFFER,
                                      format == color                ? GL_COLOR_ATTACHMENT0
                                      : depth == GL_DEPTH24_STENCIL8 ? GL_DEPTH_STENCIL_ATTACHMENT
                                                                     : GL_DEPTH_ATTACHMENT,
                                      GL_RENDERBUFFER, buffer);
        }
        return name;
    }

    // Puts a wall over the left half, at a depth from 0 to 1.
    static void wall(double depth) {
        glEnable(GL_SCISSOR_TEST);
        glScissor(0, 0, 16, 32);
        glClearDepth(depth);
        glClear(GL_DEPTH_BUFFER_BIT);
        glDisable(GL_SCISSOR_TEST);
    }

    float red(int x, int y) const {
        const GLuint resolved = make_framebuffer(GL_RGBA32F, GL_DEPTH_COMPONENT16, 0);
        glBindFramebuffer(GL_READ_FRAMEBUFFER, framebuffer);
        glBlitFramebuffer(0, 0, 32, 32, 0, 0, 32, 32, GL_COLOR_BUFFER_BIT, GL_NEAREST);
        glBindFramebuffer(GL_READ_FRAMEBUFFER, resolved);
        float value = -1;
        glReadPixels(x, y, 1, 1, GL_RED, GL_FLOAT, &value);
        glBindFramebuffer(GL_FRAMEBUFFER, framebuffer);
        return value;
    }

    // Clears the framebuffer, draws the world, and returns the RGBA bytes. The framebuffer must have 8-bit
    // channels.
    static std::vector<uint8_t> picture(mote::GlRenderer& renderer, mote::World& world,
                                        const mote::Camera& camera) {
        std::vector<uint8_t> bytes(size_t{32} * 32 * 4);
        glClear(GL_COLOR_BUFFER_BIT | GL_DEPTH_BUFFER_BIT);
        renderer.draw(world, camera);
        glReadPixels(0, 0, 32, 32, GL_RGBA, GL_UNSIGNED_BYTE, bytes.data());
        return bytes;
    }

    mote::gl::HeadlessContext context{true};
    mote::GlRenderer renderer{eglGetProcAddress};
    GLuint framebuffer;
};
