#pragma once

#include "render/scene_renderer.hpp"
#include "support/harness.hpp"

namespace mote::test {

// These make one debug context current, at first use.
// An emitter that the back end can never run goes to `cpu`, so that a test runs wherever it applies.
SimulatorFactory gpu_factory(Backend backend);
inline SimulatorFactory compute_factory() { return gpu_factory(Backend::compute); }
bool has_compute();
void check_gl_errors();

// Draws the effect on the current back end, and fails on any OpenGL error.
Picture picture_of(const std::string& effect, double time = 0, int width = 64, int height = 64,
                   const std::string& path = "test.json");

Picture picture_on(const SimulatorFactory& factory, const std::string& effect, double time, int width,
                   int height, const std::string& path);
// From 0 to 255, with (0, 0) at the top left.
Vec pixel(const Picture& picture, int x, int y);
// What linear light is written as, from 0 to 255.
Vec encoded(Vec light);

} // namespace mote::test
