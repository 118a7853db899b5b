#include "runtime/draw_order.hpp"

#include "compiler/appearance.hpp"

#include <algorithm>
#include <cmath>
#include <tuple>

namespace mote {
namespace {

// In whole tenths of a millimetre, so that rounding cannot tell apart emitters that stand side by side.
double depth_of(const Appearance& appearance, std::span<const double> uniforms, const Point& view) {
    ir::HostEvaluator anchor(appearance.anchor);
    anchor.run(uniforms);
    const double depth = anchor.output(0) * view[0] + anchor.output(1) * view[1] + anchor.output(2) * view[2];
    return std::isfinite(depth) ? std::round(depth * 1e4) : 0;
}

} // namespace

std::vector<DrawIndex> solid_draws(const Program& program) {
    std::vector<DrawIndex> solid;
    for (size_t emitter = 0; emitter < program.emitters.size(); ++emitter)
        for (size_t draw = 0; draw < program.emitters[emitter].draws.size(); ++draw)
            if (program.emitters[emitter].draws[draw].appearance->style.solid_from)
                solid.push_back({emitter, draw});
    return solid;
}

std::vector<DrawIndex> blended_draws(const Player& player, const Point& view) {
    const std::vector<EmitterProgram>& emitters = player.program().emitters;
    std::vector<std::tuple<int, double, size_t, size_t>> ranked;
    for (size_t emitter = 0; emitter < emitters.size(); ++emitter) {
        for (size_t draw = 0; draw < emitters[emitter].draws.size(); ++draw) {
            const Appearance& appearance = *emitters[emitter].draws[draw].appearance;
            if (appearance.style.blends)
                ranked.emplace_back(appearance.renderer->order,
                                    -depth_of(appearance, player.uniforms(emitter), view), emitter, draw);
        }
    }
    std::sort(ranked.begin(), ranked.end());

    std::vector<DrawIndex> blended;
    blended.reserve(ranked.size());
    for (const auto& [order, nearness, emitter, draw] : ranked)
        blended.push_back({emitter, draw});
    return blended;
}

} // namespace mote
