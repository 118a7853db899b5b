#pragma once

#include "compiler/tracing/attribute_layout.hpp"
#include "compiler/tracing/context.hpp"
#include "modules/neighbours.hpp"

namespace mote {

// Collects the sums over particles that an emitter's forces request while its step is traced.
struct Interactions {
    struct Traced {
        Interaction interaction; // `finish` fills in its kernels.
        std::vector<ir::Ref> probe, pair_kernel;
    };
    std::vector<Traced> traced;
    std::string_view current_force; // The type name of the force being traced.

    // Totals over one particle's links, divided by its mass, in 1/s² and 1/s. They depend only on parameters.
    Float stiffness, damping;

    Float substeps(double seconds_per_step) const;
    std::vector<Interaction> finish(const AttributeLayout& layout) const;
};

// Returns a force's interface to the other particles. If `interactions` is null, every sum is zero.
std::unique_ptr<Neighbours> make_neighbours(const EmitterContext& context, Word id, Float mass,
                                            Interactions* interactions);

} // namespace mote
