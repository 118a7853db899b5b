#include "compiler/tracing/events.hpp"

#include "compiler/loading/event_graph.hpp"
#include "compiler/tracing/render_data.hpp"
#include "format/limits.hpp"

#include <cassert>

namespace mote {
namespace {

// An event trigger within one time span. It fires `times` times at even intervals.
struct Site {
    Float times;
    Float age_steps;  // The age at the first firing, in steps.
    Kinematics body;  // At the first firing, in simulation space.
    Vec3 normal = {}; // Of the surface that caused it.
};

class SiteTracer {
public:
    SiteTracer(const EmitterContext& context, const Event& event, const StepResult& end,
               Vec3 to_target_anchor)
        : context_(context), event_(event), end_(end), to_target_anchor_(to_target_anchor) {}

    // Returns the whole intervals elapsed by the end of the time span. An interval that ends exactly at death
    // counts.
    Float intervals_lived() const {
        return floor(min(end_.age / context_.seconds_per_step(), end_.death_age) *
                     ((1 + 2e-6) / interval_steps()));
    }

    std::vector<Site> sites(bool is_first_stretch, Float intervals_before) const {
        const double dt = context_.seconds_per_step();
        std::vector<Site> sites;
        if (event_.on == Trigger::birth && is_first_stretch)
            sites.push_back({1, 0, end_.start});
        if (event_.on == Trigger::death) {
            Site site = interpolated_site(indicator(end_.dies), end_.death_age);
            // A particle killed by a collider dies at the contact point.
            const Flag is_killed = end_.is_at_killing_contact;
            site.body = {select(is_killed, end_.body.position, site.body.position),
                         select(is_killed, end_.body.velocity, site.body.velocity)};
            site.normal = select(is_killed, end_.constants.state.contact_normal, {});
            sites.push_back(site);
        }
        if (event_.on == Trigger::interval)
            sites.push_back(interpolated_site(max(intervals_lived() - intervals_before, 0),
                                              (intervals_before + 1) * interval_steps()));
        if (event_.on == Trigger::collision) {
            for (const Impact& impact : end_.impacts) {
                const Float before_end = end_.time_span.seconds - impact.seconds;
                sites.push_back(
                    {indicator(impact.happens), (end_.age - before_end) / dt, impact.body, impact.normal});
            }
        }
        return sites;
    }

    void append_batch(const Site& site, std::vector<ir::Ref>& outputs) const {
        const RenderData render_data = render_data_at(site);
        const bool goes_to_host = event_.name.has_value();
        const Float count = floor(scope_at(site).eval(event_.count) + 0.5),
                    spawn_count =
                        min(site.times * (goes_to_host ? min(count, 1) : count), limits::emitter_particles);
        const bool repeats = event_.on == Trigger::interval;
        const Vec3 tint = goes_to_host ? site.normal
                          : event_.inherit_color
                              ? Vec3{render_data.color[0], render_data.color[1], render_data.color[2]}
                              : Vec3{1, 1, 1};

        // Repeated firings follow a parabola that ends at the particle's rendered position at the last
        // firing.
        Vec3 velocity = render_data.velocity, acceleration;
        if (repeats) {
            const Float later_times = max(site.times - 1, 0), span = later_times * event_.interval;
            const Site last = interpolated_site(1, site.age_steps + later_times * interval_steps());
            const RenderData last_render_data = render_data_at(last);
            acceleration = (last_render_data.velocity - render_data.velocity) / max(span, 1e-9);
            velocity = select(span > 0,
                              (last_render_data.position - render_data.position -
                               emitter_jump(site, last, span) * end_.constants.space.unit()) /
                                      max(span, 1e-9) -
                                  acceleration * (span * 0.5),
                              velocity);
        }

        outputs.push_back(to_word(select(spawn_count > 0, spawn_count, 0)).ref);
        outputs.push_back(uniform_word(Uniform::step).ref);
        for (const Float word :
             {max(end_.age_steps - site.age_steps, 0), Float(repeats ? interval_steps() : 0), count,
              end_.constants.copy, max(end_.constants.space.unit(), min_instance_scale / 2),
              goes_to_host ? spawn_count : scope_at(site).eval(event_.inherit_velocity)})
            outputs.push_back(word.ref);
        for (const Float word :
             terms_of({render_data.position + to_target_anchor_, velocity, acceleration, tint}))
            outputs.push_back(word.ref);
        outputs.push_back((goes_to_host ? end_.constants.id : Word()).ref);
    }

private:
    double interval_steps() const { return event_.interval * context_.program.steps_per_second; }
    Float age_of(const Site& site) const { return site.age_steps * context_.seconds_per_step(); }
    Float lag_of(const Site& site) const {
        return (end_.age_steps - site.age_steps) * context_.seconds_per_step();
    }
    RenderData render_data_at(const Site& site) const {
        return to_shared_space(context_, end_.constants.space,
                               trace_render_data(context_, {end_.constants, Flag(true), age_of(site),
                                                            lag_of(site), site.body, 0}));
    }
    Scope scope_at(const Site& site) const {
        return context_.particle_scope(end_.constants, site.body, age_of(site), lag_of(site));
    }

    // Returns how far a jump of the emitter moved a local-space particle between two firings `seconds` apart.
    // A jump shows as displacement that the emitter's velocity does not account for.
    Vec3 emitter_jump(const Site& first, const Site& last, Float seconds) const {
        if (context_.emitter.space != Space::local)
            return {};
        const Pose from = context_.space_pose(lag_of(first), end_.constants),
                   to = context_.space_pose(lag_of(last), end_.constants);
        const Vec3 point = first.body.position;
        const Vec3 travel = (frame_velocity(from, point) + frame_velocity(to, point)) * (seconds * 0.5);
        const Vec3 excess = to(point) - from(point) - travel;
        constexpr double min_jump = 0.01; // Metres; above the rounding of a position.
        return excess * indicator(dot(excess, excess) > dot(travel, travel) + min_jump * min_jump);
    }

    Site interpolated_site(Float times, Float age_steps) const {
        age_steps = min(age_steps, end_.age / context_.seconds_per_step());
        return {times, age_steps,
                end_.body_before(
                    clamp(end_.age - age_steps * context_.seconds_per_step(), 0, end_.time_span.seconds))};
    }

    const EmitterContext& context_;
    const Event& event_;
    const StepResult& end_;
    Vec3 to_target_anchor_; // Added to a position to make it relative to the target emitter's anchor.
};

EventOutput::Sites append_sites(const SiteTracer& tracer, const std::vector<Site>& sites,
                                std::vector<ir::Ref>& outputs) {
    const EventOutput::Sites appended{outputs.size(), sites.size()};
    for (const Site& site : sites)
        tracer.append_batch(site, outputs);
    assert(outputs.size() == appended.first_output + appended.count * spawn_batch_words);
    return appended;
}

} // namespace

TracedEvents trace_events(const EmitterContext& context, const Lifecycle& lifecycle,
                          std::span<const size_t> targets, AttributeLayout& layout) {
    assert(targets.size() == context.emitter.events.size());
    TracedEvents traced;
    for (size_t i = 0; i < targets.size(); ++i) {
        const Event& event = context.emitter.events[i];
        Vec3 to_target_anchor;
        const Anchor target =
            targets[i] != EventGraph::no_target ? context.program.emitters[targets[i]].anchor : Anchor();
        for (size_t axis = 0; axis < 3; ++axis)
            to_target_anchor[axis] = context.anchor.origin[axis] - target.origin[axis];
        const SiteTracer first(context, event, lifecycle.after_spawn, to_target_anchor),
            later(context, event, lifecycle.after_step, to_target_anchor);
        // Storing the number of intervals already fired makes each fire exactly once, regardless of rounding.
        Float intervals;
        if (event.on == Trigger::interval) {
            intervals = layout.add_variable("intervals_" + std::to_string(i));
            layout.update(intervals, first.intervals_lived(), max(later.intervals_lived(), intervals));
        }
        if (event.on == Trigger::collision && context.colliders.empty())
            context.diagnostics.report(Code::no_effect, event.location_of("on"),
                                       "this emitter has nothing to collide with",
                                       R"(Add "colliders" to it or to the effect.)");

        traced.events.push_back({targets[i], append_sites(first, first.sites(true, 0), traced.spawn_outputs),
                                 append_sites(later, later.sites(false, intervals), traced.step_outputs)});

        traced.events.back().name = event.name.value_or("");

        // A bounce lasts at least two steps, so only a particle in a tight gap approaches 16 collisions per
        // step.
        const double repeats = event.on == Trigger::interval ? context.seconds_per_step() / event.interval + 2
                               : event.on == Trigger::collision ? 16
                                                                : 1;
        traced.events.back().max_repeats =
            lifecycle.interactions.traced.empty() ? 1 : static_cast<uint32_t>(repeats);

        const FrameSample& any_time = lifecycle.frame_sample;
        const Scope scope =
            context.particle_scope(any_time.constants, any_time.body, any_time.age, any_time.lag);
        traced.counts.push_back(floor(scope.eval(event.count) + 0.5));
        scope.eval(event.inherit_velocity); // Validates the field even if the event has no site.
    }
    return traced;
}

} // namespace mote
