#pragma once

#include "compiler/tracing/events.hpp"

// Links emitters to their parents. A parent's kernels store its ParentFrame and schedule its children's
// spawns. A child's kernels read that frame through Bank::parent.
namespace mote {

// Where a parent emitter stores each value of its ParentFrame, in the order of `for_each`.
struct ParentLayout {
    struct Value {
        std::optional<uint32_t> attribute;
        double constant = 0; // Used if there is no attribute.
    };
    ParentType type;
    std::vector<Value> values = {};
    ir::Kernel sort_point = {}; // See Draw::sort_point. Children are ordered as if they were at this point.
};

// The parent's side.
class ParentPublisher {
public:
    // Registers the frame's values as attributes.
    ParentPublisher(const EmitterContext& context, const Lifecycle& lifecycle, AttributeLayout& layout);

    // Appends an event that spawns the particles that a child's rates and bursts ask of each parent particle.
    void schedule(const EmitterContext& child, size_t target, AttributeLayout& layout,
                  TracedEvents& events) const;

    // Returns the values that the layout must keep for the children.
    const std::vector<ir::Ref>& stored() const { return stored_; }
    ParentLayout finish(const AttributeLayout& layout) const;

private:
    const Lifecycle& lifecycle_;
    std::shared_ptr<const ParentFrame> after_spawn_, after_step_;
    std::vector<ir::Ref> stored_;
};

// The child's side: its view of the parent in each kind of kernel.
struct ParentViews {
    std::shared_ptr<const ParentFrame> in_spawn, in_step, in_frame;
    Flag exists_at_spawn{true};
};
// Registers the child's copy of the frame as attributes. `is_first` is set in a step's first substep.
ParentViews follow_parent(const EmitterContext& context, Flag is_first, AttributeLayout& layout);

// Returns the inputs of Bank::parent for a parent at rest at the origin. The parent has `attributes`
// attributes.
std::vector<float> neutral_parent_inputs(const ParentLayout& parent, size_t attributes);

} // namespace mote
