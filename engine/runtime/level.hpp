#pragma once

#include "mote/game.h"

#include <array>
#include <functional>
#include <memory>
#include <span>
#include <vector>

namespace mote {
namespace gpu {
struct SceneDepth; // gpu/scene_depth.hpp
}

// What the `host` and `depth` colliders of a world's instances meet. Everything is in metres, with Y up.
class Level {
public:
    // Fills in the hits, which start as misses. It may change the segments, and must not throw. A hit's
    // normal has unit length and faces its segment. Without this function, everything misses.
    std::function<void(std::span<mote_segment>, std::span<mote_hit>)> test;

    // Simulators append their segments, and read the hits with the same indices after `resolve`.
    std::vector<mote_segment> segments;
    std::vector<mote_hit> hits;
    // Tests the segments that have no hit yet, in one call.
    void resolve() {
        const size_t first = hits.size();
        hits.resize(segments.size());
        if (test && first < segments.size())
            test(std::span(segments).subspan(first), std::span(hits).subspan(first));
    }
    void clear() {
        segments.clear();
        hits.clear();
    }

    std::weak_ptr<const gpu::SceneDepth> depth; // The renderer that drew last owns it.
    std::array<double, 3> depth_shift{};        // How far the world's origin has shifted since then.
};

} // namespace mote
