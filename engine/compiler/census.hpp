#pragma once

#include "compiler/emission.hpp"
#include "compiler/lineage.hpp"

namespace mote {

// Bounds on the births of each emitter, counting those that events give it. Any may be infinite.
class Census {
public:
    // `which` picks the worst or the typical output of each emission.
    Census(const Lineage& lineage, std::span<const Emission> emissions, Output Emission::*which)
        : lineage_(lineage), emissions_(emissions), which_(which), visiting_(emissions.size()) {}

    // In any stretch of `seconds`. A cycle counts as `round_trip` births.
    double births_within(size_t emitter, double seconds, double round_trip);

    // Reports the cycles that can grow without bound.
    void check_cycles(Diagnostics& diagnostics);

private:
    double births(size_t emitter, double seconds);
    double births_by(const Lineage::Parent& parent, double seconds);
    bool replaces_itself(const Lineage::Parent& parent) const;

    const Lineage& lineage_;
    std::span<const Emission> emissions_;
    Output Emission::*which_;
    std::vector<bool> visiting_;
    double round_trip_ = 0;
    int visits_left_ = 0;
};

} // namespace mote
