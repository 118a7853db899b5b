#pragma once

#include <array>
#include <string>
#include <vector>

namespace mote {
struct EmitterProgram;
}

namespace mote::viewer {

// A curve-valued field, sampled evenly from its first key to its last.
struct CurvePlot {
    std::string label, help;
    bool is_color = false;
    size_t components = 1; // The number of values in each sample that are used.
    std::vector<std::array<float, 4>> samples;
};

// Samples the curves of an emitter and of its shape, forces and renderers. Curves whose keys depend on
// particle attributes are omitted.
std::vector<CurvePlot> curve_plots(const EmitterProgram& emitter);

} // namespace mote::viewer
