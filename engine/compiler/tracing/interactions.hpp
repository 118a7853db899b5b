#pragma once

#include "compiler/tracing/attribute_layout.hpp"
#include "compiler/tracing/context.hpp"
#include "modules/neighbours.hpp"

namespace mote {

// The sums across particles that an emitter's forces have asked for, while its step is traced.
struct Interactions {
    struct Traced {
        Interaction interaction; // Its probe and law are still to be cut from the graph.
        std::vector<ir::Ref> probe, pair_kernel;
    };
    std::vector<Traced> traced;
    std::string_view asking; // The type of the force that is being traced.

    // Over the links of one particle, for each kilogram: 1/s² and 1/s. They depend on parameters alone.
    Float stiffness, damping;

    Float substeps(double seconds_per_step) const;
    std::vector<Interaction> finish(const AttributeLayout& layout) const;
};

// What a force sees of the other particles. Without `interactions`, every sum is zero.
std::unique_ptr<Neighbours> others_of(const EmitterContext& context, Word id, Float mass,
                                      Interactions* interactions);

} // namespace mote
