#pragma once

#include <array>
#include <string>
#include <vector>

namespace mote {
struct EmitterProgram;
}

namespace mote::viewer {

// A field that is a curve, sampled from its first key to its last.
struct CurvePlot {
    std::string label, help;
    bool is_color = false;
    size_t width = 1;
    std::vector<std::array<float, 4>> samples;
};

// Those of an emitter, its shape, forces and renderers. A curve whose keys need a particle is left out.
std::vector<CurvePlot> curve_plots(const EmitterProgram& emitter);

} // namespace mote::viewer
