#pragma once

// These tests see Mote as a host does: through its public headers alone.
#include <doctest/doctest.h>
#include <glm/ext/matrix_clip_space.hpp>
#include <glm/ext/matrix_transform.hpp>
#include <mote/mote.hpp>

inline mote::Effect effect_of(const std::string& emitter, const std::string& rest = "") {
    mote::Effect effect =
        mote::Effect::parse(R"({"emitters": [{"name": "e", )" + emitter + "}], " + rest + "}");
    REQUIRE_MESSAGE(static_cast<bool>(effect), (effect ? "" : effect.diagnostics()[0].text));
    return effect;
}

// An orthographic camera that looks along -Z from z = 50, and sees `half_width` metres to each side of the
// origin.
inline mote::Camera flat_camera(float half_width = 100) {
    const glm::mat4 view = glm::translate(glm::mat4(1), {0, 0, -50}),
                    projection = glm::ortho(-half_width, half_width, -half_width, half_width, 0.F, 100.F);
    return {&view[0][0], &projection[0][0]};
}

inline std::vector<mote_particle> drawn_by(mote::World& world) {
    std::vector<mote_particle> all;
    for (const mote_batch& batch : world.batches(flat_camera()))
        all.insert(all.end(), batch.particles, batch.particles + batch.count);
    return all;
}

inline void play(mote::World& world, int frames, double seconds = 1.0 / 60) {
    for (int frame = 0; frame < frames; ++frame)
        world.update(seconds);
}

inline doctest::Approx about(double value) { return doctest::Approx(value).epsilon(1e-3); }
