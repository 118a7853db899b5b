#pragma once

#include "effect/effect.hpp"

#include <deque>
#include <map>

namespace mote {

// One appearance of an effect file: the outermost, or one placement of another.
struct Layer {
    const Effect* effect;
    const Layer* outer = nullptr;
    const Placement* placement = nullptr; // In the outer effect.
    std::string prefix = {};              // Of its emitters' names.
    double time_zero = 0;                 // On the outermost clock.
    size_t first_emitter = 0;             // In the program. Its own emitters follow one another.

    double beginning() const { return time_zero - effect->prewarm; }
};

// Reads the effects that are placed in an effect, and in those, each file once.
class Nesting {
public:
    Nesting(const Effect& outermost, Diagnostics& diagnostics);

    const std::deque<Layer>& layers() const { return layers_; }      // The outermost first.
    const std::vector<std::string>& paths() const { return paths_; } // Of the files read or looked for.

private:
    void expand(const Layer& layer, std::vector<std::string>& chain);
    const Effect* read(const Placement& placement, const std::string& path, const std::string& identity);
    bool fits_limits(const Placement& placement, const Effect& effect, size_t depth);

    Diagnostics& diagnostics_;
    std::map<std::string, std::optional<Effect>> files_;
    std::deque<Layer> layers_;
    std::vector<std::string> paths_;
    size_t emitters_ = 0;
    bool is_full_ = false;
};

} // namespace mote
