#pragma once

#include "scene/scene_renderer.hpp"
#include "support/harness.hpp"

namespace mote::test {

// The functions that need OpenGL share one debug context, which is created on first use.

gl::Device& device();
// Returns a factory that throws Unsupported if the back end declines an emitter or the context lacks it.
SimulatorFactory gpu_factory(Backend backend);
inline SimulatorFactory compute_factory() { return gpu_factory(Backend::compute); }
bool has_compute();
// Fails the test for each OpenGL error since the last call.
void check_gl_errors();

// Renders the effect at `time` on the current back end, and fails the test on any OpenGL error.
Picture picture_of(const std::string& effect, double time = 0, int width = 64, int height = 64,
                   const std::string& path = "test.json");
// The same with the given simulators.
Picture picture_on(const SimulatorFactory& factory, const std::string& effect, double time, int width,
                   int height, const std::string& path);
// Returns a pixel's sRGB channels from 0 to 255. (0, 0) is the top left.
Vec pixel(const Picture& picture, int x, int y);
// Encodes a linear colour as sRGB channels from 0 to 255.
Vec encoded(Vec light);

} // namespace mote::test
