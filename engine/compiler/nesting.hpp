#pragma once

#include "assets/storage.hpp"
#include "effect/effect.hpp"

#include <deque>
#include <map>

namespace mote {

// One appearance of an effect file: the outermost, or one placement of another.
struct Layer {
    const EffectDefinition* effect;
    const Layer* outer = nullptr;
    const Placement* placement = nullptr; // In the outer effect.
    std::string prefix = {};              // Of its emitters' names.
    double time_zero = 0;                 // On the outermost clock.
    size_t first_emitter = 0;             // In the program. Its own emitters follow one another.

    double beginning() const { return time_zero - effect->prewarm; }
    // Makes the faults that follow show the chain of placements that leads here.
    void lead_to(Diagnostics& diagnostics) const;
};

// Reads the effects that are placed in an effect, and in those, each file once.
class Nesting {
public:
    Nesting(const EffectDefinition& outermost, Storage& storage, Diagnostics& diagnostics);

    const std::deque<Layer>& layers() const { return layers_; } // The outermost first.

private:
    struct PlacedFile {
        std::string identity;
        std::optional<AssetError> error = {};
    };

    void expand(const Layer& layer, std::vector<std::string>& chain);
    const PlacedFile& read(const Placement& placement, const std::vector<std::string>& chain);
    bool fits_limits(const Placement& placement, const EffectDefinition& effect, size_t depth);
    bool fits_placement_limit(const Placement& placement);
    bool refuse(const Placement& placement, std::string message); // Returns false.

    Storage& storage_;
    Diagnostics& diagnostics_;
    std::map<std::string, PlacedFile> files_;                        // By path.
    std::map<std::string, std::optional<EffectDefinition>> effects_; // By identity.
    std::deque<Layer> layers_;
    size_t emitters_ = 0, placements_ = 0;
    bool is_full_ = false;
};

} // namespace mote
