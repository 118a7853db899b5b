#pragma once

#include "assets/storage.hpp"
#include "effect/effect.hpp"

#include <deque>
#include <map>

namespace mote {

// One occurrence of an effect file: the root, or one placement inside another effect.
struct EffectNode {
    const EffectDefinition* effect;
    const EffectNode* parent = nullptr;
    const Placement* placement = nullptr; // The entry in the parent's `effects`; null for the root.
    std::string prefix = {};              // Prepended to the names of this node's emitters.
    double time_zero = 0;                 // The root effect's time at which this node's clock reads 0.
    size_t first_emitter = 0;             // Index in the program. A node's emitters are contiguous.

    double start_time() const { return time_zero - effect->prewarm; }
    // Makes subsequent diagnostics show the chain of placements that leads to this node.
    void set_include_chain(Diagnostics& diagnostics) const;
};

// Expands nested effects into a tree with one node per placement. Each file is read and parsed once.
class EffectTree {
public:
    EffectTree(const EffectDefinition& root, Storage& storage, Diagnostics& diagnostics);

    // In depth-first order, starting with the root.
    const std::deque<EffectNode>& nodes() const { return nodes_; }
    // Returns whether expansion stopped at a limit, which has been reported. The tree is then incomplete.
    bool exceeds_limit() const { return exceeds_limit_; }

private:
    struct PlacedFile {
        std::string identity;
        std::optional<AssetError> error = {};
    };

    void expand(const EffectNode& node, std::vector<std::string>& chain);
    const PlacedFile& read(const Placement& placement, const std::vector<std::string>& chain);
    bool fits_limits(const Placement& placement, const EffectDefinition& effect, size_t depth);
    bool fits_placement_limit(const Placement& placement);
    bool report_limit(const Placement& placement, std::string message); // Reports a limit; returns false.

    Storage& storage_;
    Diagnostics& diagnostics_;
    std::map<std::string, PlacedFile> files_;                        // Keyed by resolved path.
    std::map<std::string, std::optional<EffectDefinition>> effects_; // Keyed by file identity.
    std::deque<EffectNode> nodes_;
    size_t emitters_ = 0, placements_ = 0;
    bool exceeds_limit_ = false;
};

} // namespace mote
