#include "import/pixi.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

// Mote's Y is up, so each y and each angle changes its sign here.
namespace mote::importing {
namespace pixi {
namespace {

// The keys of the random numbers that several fields of a particle share.
constexpr const char *scale_key = "id, 1", *place_key = "id, 2";
std::string turn_key(size_t turn) { return turn == 0 ? "id" : fmt::format("id, {}", turn + 2); }

// A curve over the length of the chains, which jumps from the end of one to the start of the next.
Draft point_on_chains(const Job& job, const Spawn& spawn) {
    std::vector<Draft> keys;
    double length = 0;
    for (const std::vector<Point>& chain : spawn.chains) {
        for (size_t i = 0; i < chain.size(); ++i) {
            length +=
                i == 0 ? 0 : job.metres(std::hypot(chain[i].x - chain[i - 1].x, chain[i].y - chain[i - 1].y));
            keys.push_back(Draft::list({length, flat(job.metres(chain[i].x), -job.metres(chain[i].y))}));
        }
    }
    return keys.empty() ? Draft()
                        : Draft::object({{"curve", Draft::list(keys)}, {"over", Span{0, length}.draft()}});
}

class EmitterWriter {
public:
    EmitterWriter(const Job& job, const Emitter& source, bool is_legacy)
        : job_(job), source_(source),
          speed_(fit_number([&](double life) { return source.speed.curve.at(life, source.ease); })) {
        const Point origin = Point::read(job.root["pos"]), centre = source.spawn.centre;
        Draft& emitter = out_.emitter;
        emitter.set(
            "position",
            flat(job.metres(origin.x + centre.x), -job.metres(origin.y + centre.y)).unless(flat(0, 0)));
        const Waves waves = write_waves(job.root, is_legacy, emitter);
        index_ = waves.index;
        emitter.set("shape", shape()).set("lifetime", waves.lifetime.unless(1));
        write_motion();
        const Draft flipbook = write_art(job, source, out_);
        emitter.set("size", size().unless(0.1)).set("color", color().unless("#ffffff"));
        write_rotation();
        emitter.set("offset", path_offset());
        write_render(flipbook);
    }

    Translation take() { return std::move(out_); }

private:
    bool is_launched() const {
        return !source_.speed.factor.is_zero() && !(speed_.is_constant() && speed_.keys[0].value[0] == 0);
    }
    bool shows_heading() const { return !source_.fixed_rotation && !source_.faces_velocity; }

    // Whether the velocity keeps the heading, by never coming to rest before the end.
    bool never_stops() const {
        return source_.speed.factor.low >= 0 &&
               std::ranges::all_of(speed_.keys, [](const FittedCurve::Key& key) {
                   return key.value[0] > 1e-6 || (key.time == 1 && key.value[0] >= 0);
               });
    }

    // The part of the heading that follows from where the particle is born.
    std::string place_angle() const {
        const Spawn& spawn = source_.spawn;
        const bool is_burst = spawn.kind == Spawn::Kind::burst;
        if (is_burst && spawn.spacing != 0)
            return sum_of({short_number(-spawn.start),
                           index_ == "0" ? "0" : short_number(-spawn.spacing) + " * " + index_});
        return is_burst || spawn.turns ? Span{0, 360}.expression(place_key) : "0";
    }

    std::string heading(double more = 0) const {
        const bool is_shared = (shows_heading() && is_launched()) || source_.path;
        double fixed_part = 0;
        std::vector<Span> drawn;
        for (const Span turn : source_.turns) {
            if (turn.is_fixed())
                fixed_part -= turn.low;
            else
                drawn.push_back(turn * -1);
        }
        if (drawn.empty())
            drawn.emplace_back();
        std::vector<std::string> terms{place_angle()};
        if (const std::optional<double> fixed = parse_number(terms[0])) {
            fixed_part += *fixed;
            terms.clear();
        }
        drawn[0] = (drawn[0] + fixed_part).unwound() + more;
        for (size_t i = 0; i < drawn.size(); ++i)
            terms.push_back(drawn[i].expression(is_shared ? turn_key(i) : ""));
        return sum_of(terms);
    }

    Draft shape() const {
        const Spawn& spawn = source_.spawn;
        const auto point = [](const Draft& position) {
            return position.is_nothing() ? Draft()
                                         : Draft::object({{"type", "point"}, {"position", position}});
        };
        const Span radius = job_.metres(spawn.radius);
        if (spawn.kind == Spawn::Kind::rectangle)
            return rectangle_shape(job_.metres(spawn.size.x), job_.metres(spawn.size.y));
        if (spawn.kind == Spawn::Kind::chains)
            return point(point_on_chains(job_, spawn));
        if (radius.is_zero())
            return {};
        // A range for the radius is even in distance and not in area, as in PixiJS.
        if (spawn.kind == Spawn::Kind::ring && !spawn.turns && radius.low >= 0)
            return Draft::object(
                {{"type", "ring"}, {"radius", radius.draft()}, {"normal", Draft::list({0, 0, 1})}});
        const bool has_angle = spawn.turns || spawn.kind == Spawn::Kind::burst;
        return point(
            fmt::format("polar({}, {})", has_angle ? place_angle() : "random(0, 360)", radius.expression()));
    }

    // One draw picks between the curve at its lowest and at its highest.
    static Draft varied(const FittedCurve& curve, Span factor) {
        if (curve.is_constant())
            return (factor * curve.keys[0].value[0]).draft();
        return factor.is_fixed()
                   ? curve.times(factor.low)
                   : Draft::object({{"min", curve.times(factor.low)}, {"max", curve.times(factor.high)}});
    }

    void write_motion() {
        const Draft direction = is_launched() ? direction_of(heading()) : Draft();
        const Draft speed = varied(speed_, job_.metres(source_.speed.factor));
        std::vector<Draft> forces{
            gravity_force(job_.metres(source_.acceleration.x), -job_.metres(source_.acceleration.y))};
        if (source_.speed_limit > 0)
            forces.push_back(
                Draft::object({{"type", "speed_limit"}, {"max", job_.metres(source_.speed_limit)}}));

        if (speed_.is_constant() || !is_launched()) {
            out_.emitter.set("direction", direction.unless(flat(0, 1))).set("speed", speed.unless(1));
        } else {
            forces.push_back(Draft::object({{"type", "set_speed"}, {"speed", speed}}));
            if (never_stops())
                out_.emitter.set("direction", direction.unless(flat(0, 1)));
            else
                forces.back().set("direction", direction);
        }
        out_.emitter.set("forces", Draft::list(forces).unless(Draft::list({})));
    }

    // The particle flies straight along the path's x, and is drawn aside by its y.
    Draft path_offset() const {
        if (!source_.path)
            return {};
        const std::string flown = never_stops() ? "distance(position, birth_position)"
                                                : "dot(position - birth_position, polar(" + heading() + "))";
        const std::string scale = short_number(job_.pixels_per_metre);
        const std::optional<std::string> y =
            translate_path(*source_.path, fmt::format("({} * {})", scale, flown));
        return y ? Draft(fmt::format("polar({}, ({}) / {})", heading(-90), *y, scale)) : Draft();
    }

    Draft size() const {
        bool is_mirrored = source_.scale.factor.low < 0;
        const FittedCurve scale = fit_number([&](double life) {
            Sample sample = source_.scale.curve.at(life, source_.ease);
            is_mirrored |= sample.value[0] < -1e-9;
            return Sample{{std::abs(sample.value[0])}, sample.piece * 2 + (sample.value[0] < 0 ? 1 : 0)};
        });
        if (is_mirrored)
            job_.root.warn(
                "has a \"scale\" below 0, which is imported as a size that does not turn the sprite over",
                "Add 180 to the result's \"rotation\" where that shows.");
        const Span stated = source_.scale.factor;
        const Span width =
            job_.metres(stated.high <= 0 ? stated * -1 : Span{std::max(stated.low, 0.0), stated.high}) *
            out_.art.width;
        const double tallness = out_.art.height / out_.art.width;
        if (tallness == 1)
            return varied(scale, width);
        // A range of pairs would draw the width and the height apart.
        return scale.draft([&](const Levels& value) {
            return sprite_size((width * value[0]).expression(scale.is_constant() ? "" : scale_key), tallness);
        });
    }

    Draft color() const {
        return fitted_color([&](double life) {
            const Sample tint = source_.color.at(life, source_.ease),
                         alpha = source_.alpha.at(life, source_.ease);
            return Sample{{tint.value[0], tint.value[1], tint.value[2], alpha.value[0]},
                          tint.piece << 32U | alpha.piece};
        });
    }

    void write_rotation() {
        Draft& emitter = out_.emitter;
        // Such a billboard has its top toward the velocity, and a sprite its right side.
        if (source_.faces_velocity) {
            emitter.set("rotation", 90);
            return;
        }
        emitter.set("rotation",
                    (shows_heading() ? value_of(heading()) : Draft(-*source_.fixed_rotation)).unless(0));
        const Span spin = source_.spin * -1;
        emitter.set("spin",
                    source_.spin_acceleration == 0
                        ? spin.draft().unless(0)
                        : sum_of({spin.expression(), short_number(-source_.spin_acceleration) + " * age"}));
    }

    void write_render(const Draft& flipbook) {
        const bool covers = source_.blend == "alpha", adds_at_back = job_.root["addAtBack"].flag();
        out_.render = {{"flipbook", flipbook},
                       {"facing", source_.faces_velocity ? Draft("velocity") : Draft()},
                       {"blend", Draft(source_.blend).unless("alpha")},
                       {"sort", covers && !adds_at_back ? Draft::flag(false) : Draft()},
                       {"sort_by", covers && adds_at_back ? Draft("reverse_age") : Draft()}};
    }

    const Job& job_;
    const Emitter& source_;
    FittedCurve speed_;
    std::string index_;
    Translation out_;
};

} // namespace
} // namespace pixi

Translation translate_pixi(const Job& job, bool has_behaviors) {
    pixi::Emitter source = has_behaviors ? pixi::read_behaviors(job.root) : pixi::read_legacy(job.root);
    source.ease = pixi::Ease::read(job.root["ease"]);
    job.root["autoUpdate"].ignore();
    if (!job.root["emit"].flag(true))
        job.root["emit"].warn("is false, but the result emits from the start",
                              "Start the effect when your game would switch it on.");
    return pixi::EmitterWriter(job, source, !has_behaviors).take();
}

} // namespace mote::importing
