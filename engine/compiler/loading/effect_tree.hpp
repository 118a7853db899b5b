#pragma once

#include "assets/storage.hpp"
#include "effect/effect.hpp"

#include <deque>
#include <map>

namespace mote {

// One appearance of an effect file: the outermost, or one placement of another.
struct EffectNode {
    const EffectDefinition* effect;
    const EffectNode* parent = nullptr;
    const Placement* placement = nullptr; // In the outer effect.
    std::string prefix = {};              // Of its emitters' names.
    double time_zero = 0;                 // On the outermost clock.
    size_t first_emitter = 0;             // In the program. Its own emitters follow one another.

    double start_time() const { return time_zero - effect->prewarm; }
    // Makes the faults that follow show the chain of placements that leads here.
    void set_include_chain(Diagnostics& diagnostics) const;
};

// Reads the effects that are placed in an effect, and in those, each file once.
class EffectTree {
public:
    EffectTree(const EffectDefinition& root, Storage& storage, Diagnostics& diagnostics);

    const std::deque<EffectNode>& nodes() const { return nodes_; } // The outermost first.

private:
    struct PlacedFile {
        std::string identity;
        std::optional<AssetError> error = {};
    };

    void expand(const EffectNode& node, std::vector<std::string>& chain);
    const PlacedFile& read(const Placement& placement, const std::vector<std::string>& chain);
    bool fits_limits(const Placement& placement, const EffectDefinition& effect, size_t depth);
    bool fits_placement_limit(const Placement& placement);
    bool refuse(const Placement& placement, std::string message); // Returns false.

    Storage& storage_;
    Diagnostics& diagnostics_;
    std::map<std::string, PlacedFile> files_;                        // By path.
    std::map<std::string, std::optional<EffectDefinition>> effects_; // By identity.
    std::deque<EffectNode> nodes_;
    size_t emitters_ = 0, placements_ = 0;
    bool is_full_ = false;
};

} // namespace mote
