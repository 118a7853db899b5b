#include "support/gl_harness.hpp"

#include "gl/device.hpp"
#include "gpu/backends.hpp"
#include "system/headless_context.hpp"

#include <algorithm>
#include <cmath>

namespace mote::test {
namespace {

struct Graphics {
    gl::HeadlessContext context{true};
    SceneRenderer renderer{context.device()};
};

// Never destroyed, because the driver may be unloaded before static destructors run.
Graphics& graphics() {
    static auto* const shared = new Graphics;
    return *shared;
}

} // namespace

SimulatorFactory gpu_factory(Backend backend) {
    return [backend](const EmitterProgram& emitter) {
        const Backend chosen =
            choose_backend(emitter, backend, [] { return device().capabilities().simulation; }).backend;
        REQUIRE(chosen == backend);
        return gpu::make_simulator(backend, emitter, device());
    };
}

gl::Device& device() { return graphics().context.device(); }

bool has_compute() { return device().capabilities().has_compute(); }

void check_gl_errors() {
    for (const std::string& error : graphics().context.take_errors())
        FAIL_CHECK(error);
}

Picture picture_of(const std::string& effect, double time, int width, int height, const std::string& path) {
    return picture_on(current_factory(), effect, time, width, height, path);
}

Picture picture_on(const SimulatorFactory& factory, const std::string& effect, double time, int width,
                   int height, const std::string& path) {
    SceneRenderer& renderer = graphics().renderer;
    const auto program = compiled(effect, path);
    const SceneCamera camera = camera_for(*program, static_cast<double>(width) / height, time,
                                          [&] { return Player(program, cpu_factory()); });
    Player player(program, factory);
    player.seek(time);
    Picture picture = renderer.picture(player, camera, width, height);
    check_gl_errors();
    return picture;
}

Vec pixel(const Picture& picture, int x, int y) {
    const size_t at = static_cast<size_t>(y * picture.width + x) * 3;
    return {picture.pixels.at(at), picture.pixels.at(at + 1), picture.pixels.at(at + 2)};
}

Vec encoded(Vec light) {
    for (int channel = 0; channel < 3; ++channel) {
        const double linear = std::clamp(light[channel], 0.0, 1.0);
        light[channel] =
            255 * (linear <= 0.0031308 ? 12.92 * linear : 1.055 * std::pow(linear, 1 / 2.4) - 0.055);
    }
    return light;
}

} // namespace mote::test
