#include "compiler/tracing/parents.hpp"

#include "compiler/tracing/render_data.hpp"
#include "format/limits.hpp"
#include "format/text.hpp"

#include <fmt/core.h>

namespace mote {
namespace {

// Returns the frame of a particle over a step, of which it has lived through the last `step_seconds`.
std::shared_ptr<const ParentFrame> frame_of(const EmitterContext& context, const StepResult& step,
                                            Float step_seconds) {
    const double dt = context.seconds_per_step();
    const bool follows_instance = context.follows_instance();
    ParticleConstants particle = step.constants;
    if (follows_instance)
        particle.space = {.motion = InstanceMotion::none};

    ParentFrame frame(
        {.emitter = &context.emitter, .follows_instance = follows_instance, .anchor = context.anchor.origin});
    frame.id = particle.id;
    frame.is_alive = indicator(step.is_living);
    frame.end_lag = max(step.age_steps - step.death_age, 0) * dt;
    frame.span = max(step_seconds - frame.end_lag, 0);
    frame.end_age = min(step.age_steps, step.death_age) * dt;
    frame.lifetime = particle.lifetime;
    frame.is_straight = indicator(step.touched);
    frame.attributes = particle.state.attributes;
    frame.space = particle.space;

    const auto sample = [&](Float before_end, const Kinematics& body) {
        return FrameSample{
            particle, Flag(true), max(frame.end_age - before_end, 0), frame.end_lag + before_end, body, 0};
    };
    const auto body_at = [&](Float lag) {
        return step.body_before(clamp(lag - step.time_span.lag, 0, step.time_span.seconds));
    };
    const std::array samples{sample(0, body_at(select(step.is_at_killing_contact, 0, frame.end_lag))),
                             sample(frame.span * 0.5, body_at(frame.end_lag + frame.span * 0.5)),
                             sample(frame.span, step.start)};
    const RenderData last = trace_render_data(context, samples[0]);
    frame.end = last.position;
    frame.color = last.color;
    frame.end_velocity = visible_velocity(context, particle, samples[0].body, samples[0].age, samples[0].lag);
    frame.start = trace_render_data(context, samples[2]).position;
    for (size_t i = 0; i < samples.size(); ++i)
        frame.axes[i] =
            context.authoring_axes(samples[i].lag, particle).compose(trace_pose(context, samples[i]));
    frame.type.is_orthonormal = frame.axes[0].is_orthonormal;
    for (const Tuple& attribute : frame.attributes)
        frame.type.attribute_widths.push_back(attribute.width);
    return std::make_shared<const ParentFrame>(frame);
}

std::vector<std::pair<std::string, Float>> values_of(ParentFrame frame) {
    std::vector<std::pair<std::string, Float>> values;
    frame.for_each([&](const std::string& name, Float& value) { values.emplace_back(name, value); });
    return values;
}

// Runs one child emitter's schedule over one step of one parent particle, as Scheduler does for the copies of
// other emitters. Times are in seconds of the parent's age.
class ChildSchedule {
public:
    ChildSchedule(const EmitterContext& child, const StepResult& step,
                  const std::shared_ptr<const ParentFrame>& parent, std::vector<ir::Ref>& outputs)
        : child_(child), emitter_(child.emitter), step_(step), parent_(*parent), copy_(0, parent),
          outputs_(outputs), duration_(emitter_.duration.value_or(infinity)) {}

    // Spawns the occurrences of a burst after the first `fired`, and returns the new total.
    Float add_burst(const Burst& burst, Float fired) const {
        const bool loops = child_.loops();
        const double in_each_loop = burst.occurrences(duration_, loops);
        // Without loops, these two are unused and may not be infinite.
        const double period = loops ? duration_ : 0, per_loop = loops ? in_each_loop : 0;
        // The margins make a burst that is due exactly at the end of a step fire in that step on every back
        // end.
        const Float elapsed = parent_.end_age * (1 + 1e-6) + (1e-6 - emitter_.start);
        const Float whole_loops = loops ? max(floor(elapsed * (1 / period)), 0) : Float(0);
        const Float in_loop = floor((elapsed - whole_loops * period - burst.time) * (1 / burst.interval)) + 1;
        const Float total =
            select(step_.substep.is_last,
                   max(whole_loops * per_loop + clamp(in_loop, 0, in_each_loop), fired), fired);

        const Float first_loop = per_loop > 0 ? floor((fired + 0.5) * (1 / per_loop)) : Float(0);
        const Float moment = emitter_.start + burst.time + first_loop * period +
                             (fired - first_loop * per_loop) * burst.interval;
        const Float lag = parent_.end_lag + max(parent_.end_age - moment, 0);
        const Float count = floor(scope(ir::hash(to_word(fired), parent_.id), lag).eval(burst.count) + 0.5);
        add_batch((total - fired) * count, lag, per_loop == 1 ? period : burst.interval, count);
        return total;
    }

    // Spawns what the rates add to `remainder`, a fraction of a particle, and returns the new remainder.
    Float add_rates(Float remainder) const {
        const Float since_start = parent_.end_age - emitter_.start;
        const Float since_stop =
            child_.loops() || std::isinf(duration_) ? Float(0) : max(since_start - duration_, 0);
        const Float seconds =
            max(min(parent_.span, since_start) - since_stop, 0) * indicator(step_.substep.is_last);
        const Float last_lag = parent_.end_lag + since_stop;
        const Scope middle = scope(parent_.id, last_lag + seconds * 0.5);
        Float amount = middle.eval(emitter_.rate) * seconds;
        if (const Float per_metre = middle.eval(emitter_.rate_over_distance); !is_zero(per_metre))
            amount += per_metre * distance_travelled(last_lag, seconds);

        // A fraction of a particle, which covers the rounding that accumulates in the remainder.
        constexpr double margin = 1e-3;
        const Float total = remainder + min(amount, limits::emitter_particles), count = floor(total + margin);
        const Float spacing = seconds / max(amount, 1e-9);
        add_batch(count, last_lag + max(seconds - (1 - remainder) * spacing, 0), spacing, 0);
        return total - count;
    }

private:
    Scope scope(Word key, Float lag) const {
        Scope scope = child_.scope(key, "emitter_time", lag, copy_);
        scope.define("nearest_copy", Float(Schedule::no_other_copy));
        return scope;
    }

    // A jump is not distance travelled, so the distance is limited by the speed at the end.
    Float distance_travelled(Float last_lag, Float seconds) const {
        const ParticleSpace space = child_.parent_space(parent_).with(InstanceMotion::exact);
        const Vec3 to = child_.emitter_pose(last_lag, copy_, space).origin,
                   from = child_.emitter_pose(last_lag + seconds, copy_, space).origin;
        const Float speed = max(length(rate_of_change(child_.emitter_pose(0, copy_, space).origin)),
                                length(parent_.end_velocity));
        return min(length(to - from), 2 * speed * seconds);
    }

    void add_batch(Float count, Float lag, Float spacing, Float burst_size) const {
        const double steps_per_second = child_.program.steps_per_second;
        const size_t first = outputs_.size();
        outputs_.resize(first + spawn_batch_words, Float(0).ref);
        const auto set = [&](SpawnInput word, ir::Ref value) {
            outputs_[first + static_cast<size_t>(word)] = value;
        };
        set(SpawnInput::first, to_word(select(count > 0, min(count, limits::emitter_particles), 0)).ref);
        set(SpawnInput::step, uniform_word(Uniform::step).ref);
        set(SpawnInput::lag, (lag * steps_per_second).ref);
        set(SpawnInput::spacing, (spacing * steps_per_second).ref);
        set(SpawnInput::burst_size, burst_size.ref);
        set(SpawnInput::parent_id, parent_.id.ref);
    }

    const EmitterContext& child_;
    const Emitter& emitter_;
    const StepResult& step_;
    const ParentFrame& parent_;
    EmitterCopy copy_;
    std::vector<ir::Ref>& outputs_;
    double duration_;
};

Float parent_input(uint32_t index) {
    return ir::Recorded{ir::graph().input(ir::Type::real, {ir::Bank::parent, index})};
}

} // namespace

ParentPublisher::ParentPublisher(const EmitterContext& context, const Lifecycle& lifecycle,
                                 AttributeLayout& layout)
    : lifecycle_(lifecycle),
      after_spawn_(frame_of(context, lifecycle.after_spawn, lifecycle.after_spawn.time_span.seconds)),
      after_step_(frame_of(context, lifecycle.after_step, context.seconds_per_step())) {
    const auto at_spawn = values_of(*after_spawn_), at_step = values_of(*after_step_);
    std::map<std::pair<ir::Ref, ir::Ref>, ir::Ref> known;
    for (size_t i = 0; i < at_spawn.size(); ++i) {
        const auto& [name, first] = at_spawn[i];
        const Float later = at_step[i].second;
        const auto [entry, is_new] = known.try_emplace({first.ref, later.ref}, later.ref);
        const bool is_constant = first.ref == later.ref && ir::constant_value(later);
        if (is_new && !is_constant && !layout.is_unchanging_attribute(later)) {
            const Float stored = layout.add_variable("frame." + name);
            const bool is_start = name.starts_with("start.");
            layout.update(stored, first,
                          is_start ? select(lifecycle.after_step.substep.is_first, later, stored) : later);
            entry->second = stored.ref;
        }
        stored_.push_back(entry->second);
    }
}

void ParentPublisher::schedule(const EmitterContext& child, size_t target, AttributeLayout& layout,
                               TracedEvents& events) const {
    const ChildSchedule first(child, lifecycle_.after_spawn, after_spawn_, events.spawn_outputs),
        later(child, lifecycle_.after_step, after_step_, events.step_outputs);
    const Emitter& emitter = child.emitter;
    const bool has_rates = emitter.has("rate") || emitter.has("rate_over_distance");
    const size_t sites = emitter.bursts.size() + (has_rates ? 1 : 0);
    events.events.push_back(
        {target, {events.spawn_outputs.size(), sites}, {events.step_outputs.size(), sites}});

    // The names include the child's, so that a hot reload finds its counters. They are only ever compared.
    const auto counter = [&](const std::string& what) {
        return layout.add_variable(
            fmt::format("child_{:08x}.{}", hash_text(emitter.name.value_or("")), what));
    };
    for (size_t i = 0; i < emitter.bursts.size(); ++i) {
        const Float fired = counter(fmt::format("burst{}", i));
        layout.update(fired, first.add_burst(emitter.bursts[i], 0),
                      later.add_burst(emitter.bursts[i], fired));
    }
    if (has_rates) {
        const Float remainder = counter("remainder");
        layout.update(remainder, first.add_rates(0), later.add_rates(remainder));
    }
}

ParentLayout ParentPublisher::finish(const AttributeLayout& layout) const {
    ParentLayout finished{after_step_->type};
    for (const ir::Ref value : stored_)
        finished.values.push_back({layout.stored_at(value), ir::graph()[value].value});
    return finished;
}

ParentViews follow_parent(const EmitterContext& context, Flag is_first, AttributeLayout& layout) {
    const ParentLayout& parent = *context.parent_layout;
    ParentFrame gathered(parent.type), stored(parent.type);
    gathered.id = spawn_word(SpawnInput::parent_id);
    stored.id = layout.add_constant("parent.id", gathered.id);

    auto source = parent.values.begin();
    gathered.for_each([&](const std::string& /*name*/, Float& value) {
        value = source->attribute ? parent_input(*source->attribute + 1) : Float(source->constant);
        ++source;
    });
    const auto current = values_of(gathered);
    // Values that are equal in the parent share one copy, so that the child can also see that they are equal.
    std::map<ir::Ref, Float> copies;
    auto next = current.begin();
    stored.for_each([&](const std::string& name, Float& value) {
        const Float wanted = (next++)->second;
        if (name == "is_alive" || name == "end_lag")
            value = layout.add_variable("parent." + name);
        else if (ir::constant_value(wanted))
            value = wanted;
        else
            value = copies.contains(wanted.ref) ? copies.at(wanted.ref)
                                                : copies[wanted.ref] = layout.add_variable("parent." + name);
    });

    const Flag exists = parent_input(0) > 0, refreshes = exists && stored.is_alive > 0;
    ParentFrame stepped = stored;
    next = current.begin();
    stepped.for_each([&](const std::string& name, Float& value) {
        const Float wanted = (next++)->second, previous = value;
        if (ir::constant_value(previous))
            return;
        const Float kept = name == "is_alive"  ? Float(0)
                           : name == "end_lag" ? previous + indicator(is_first) * context.seconds_per_step()
                                               : previous;
        value = select(refreshes, wanted, kept);
        layout.update(previous, wanted, value);
    });
    const auto shared = [](const ParentFrame& frame) { return std::make_shared<const ParentFrame>(frame); };
    return {shared(gathered), shared(stepped), shared(stored), exists};
}

std::vector<float> neutral_parent_inputs(const ParentLayout& parent, size_t attributes) {
    std::vector<float> inputs(attributes + 1);
    inputs[0] = 1;
    ParentFrame neutral(parent.type);
    neutral.is_alive = 1;
    neutral.color.fill(1);
    auto source = parent.values.begin();
    neutral.for_each([&](const std::string& /*name*/, Float& value) {
        if (const std::optional<uint32_t> attribute = (source++)->attribute)
            inputs[*attribute + 1] = static_cast<float>(ir::constant_value(value).value());
    });
    return inputs;
}

} // namespace mote
