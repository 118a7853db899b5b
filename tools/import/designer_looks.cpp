#include "format/value.hpp"
#include "import/designer.hpp"
#include "import/fitted_curve.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

namespace mote::importing::designer {
namespace {

// OpenGL's blend factors.
enum Factor {
    zero = 0,
    one = 1,
    source_color = 768,
    inverse_source_color = 769,
    source_alpha = 770,
    inverse_source_alpha = 771,
    target_alpha = 772,
    inverse_target_alpha = 773,
    target_color = 774,
    inverse_target_color = 775,
    saturated_alpha = 776,
    any_factor = -1,
};

// What a pair of factors does, given that the runtimes multiply a texture by its alpha as they load it, and
// do not multiply the tint by its own.
struct Blending {
    Factor source, target;
    const char* blend;
    bool is_exact;
    double alpha_power = 1;
    double alpha_from = 0, alpha_to = 1; // The opacity of a particle whose alpha is 0, and 1.
    const char* tint = "#ffffff";
};

constexpr Blending ordinary_blending{source_alpha, inverse_source_alpha, "alpha", true};
// The first that matches counts.
constexpr std::array blendings{
    ordinary_blending,
    Blending{source_alpha, one, "additive", true, 2},
    Blending{one, one, "additive", true, 1, 1},
    Blending{one, inverse_source_alpha, "premultiplied", true},
    Blending{zero, inverse_source_alpha, "alpha", true, 1, 0, 1, "#000000"},
    Blending{target_color, inverse_source_alpha, "multiply", true},
    Blending{one, inverse_source_color, "screen", true, 1, 1},
    Blending{inverse_target_color, one, "screen", true, 1, 1},
    Blending{inverse_source_alpha, one, "additive", false, 1, 1, 0.3},
    Blending{source_color, one, "additive", false, 2, 1},
    Blending{any_factor, one, "additive", false},
    Blending{any_factor, inverse_source_color, "screen", false},
    Blending{target_color, any_factor, "multiply", false},
    Blending{zero, source_color, "multiply", false},
    Blending{any_factor, any_factor, "alpha", false},
};

// The screen is opaque.
double on_screen(double factor) {
    if (factor == +target_alpha)
        return one;
    return factor == +inverse_target_alpha || factor == +saturated_alpha ? +zero : factor;
}

Blending read_blending(const Field& root) {
    const Field source_field = root["blendFuncSource"];
    const double source = source_field.number(one),
                 target = root["blendFuncDestination"].number(inverse_source_alpha);
    const auto matches = [](Factor wanted, double factor) {
        return wanted == any_factor || +wanted == on_screen(factor);
    };
    // For this one pair, the runtimes do multiply the tint.
    const Blending blending = source == +one && target == +inverse_source_alpha
                                  ? ordinary_blending
                                  : *std::ranges::find_if(blendings, [&](const Blending& known) {
                                        return matches(known.source, source) && matches(known.target, target);
                                    });
    if (!blending.is_exact)
        source_field.warn(
            fmt::format(R"({} with "blendFuncDestination" {} has no equal; the nearest is "{}")", source,
                        target, blending.blend),
            R"(Compare the two, and try the result's other "blend" modes.)");
    if (const Field additive = root["blendAdditive"];
        additive.flag() && std::string_view(blending.blend) != "additive")
        additive.warn("is not imported: the blend factors decide, as in the runtimes",
                      R"(Set the result's "blend" to "additive" if that is meant.)");
    return blending;
}

// The named file comes first, as in cocos2d.
SpriteRef find_sprite(const Job& job, bool is_starling) {
    const Field name = job.root[is_starling ? "textureName" : "textureFileName"];
    const Field data = job.root[is_starling ? "textureData" : "textureImageData"];
    const bool is_named = !name.text().empty();
    SpriteRef sprite = is_named ? job.textures.beside(name) : nullptr;
    sprite = sprite ? sprite : Textures::embedded(data, data.text(), is_named ? name.text() : job.name);
    return sprite     ? sprite
           : is_named ? job.textures.substitute(name)
                      : job.textures.unnamed(job.root).front();
}

Draft read_size(const Job& job, bool is_starling, double tallness) {
    const double least = job.metres(is_starling ? 0.1 : 0);
    const auto size_of = [&](Span span) {
        if (span.low >= 0)
            span = {std::max(span.low, least), std::max(span.high, least)};
        return tallness == 1 && span.low >= least ? span.draft()
                                                  : sprite_size(at_least(span, least), tallness);
    };
    const Span start = job.metres(read_varied(job.root, "startParticleSize"));
    const Span end = job.metres(read_varied(job.root, "finishParticleSize"));
    const bool keeps_size = !is_starling && job.root["finishParticleSize"].number() == -1;
    return keeps_size ? size_of(start) : ramp(size_of(start), size_of(end), !start.is_fixed());
}

// One channel's draws, as stored levels.
struct Channel {
    Span start, end;

    static bool is_within(Span span) { return span.low >= 0 && span.high <= 1; }
    bool is_fixed() const { return start.is_fixed() && end.is_fixed(); }

    // cocos2d clamps each draw, and Starling their mix.
    std::string expression(bool clamps_draws) const {
        const auto drawn = [&](Span span) {
            return clamps_draws && !is_within(span) ? "saturate(" + span.expression() + ")"
                                                    : span.expression();
        };
        const std::string mixed = fmt::format("mix({}, {}, life)", drawn(start), drawn(end));
        return clamps_draws || (is_within(start) && is_within(end)) ? mixed : "saturate(" + mixed + ")";
    }
};

Span read_levels(const Field& root, const std::string& color, const char* channel, bool clamps) {
    const Span span = read_variance(root[color + channel], root[color + "Variance" + channel]);
    const Span clamped{std::clamp(span.low, 0.0, 1.0), std::clamp(span.high, 0.0, 1.0)};
    return clamps && clamped.is_fixed() ? clamped : span;
}

Draft read_tint(const Field& root, bool is_starling, const Blending& blending) {
    std::vector<Channel> channels;
    for (const char* channel : {"Red", "Green", "Blue", "Alpha"})
        channels.push_back({read_levels(root, "startColor", channel, !is_starling),
                            read_levels(root, "finishColor", channel, !is_starling)});
    Channel& alpha = channels[3];
    for (Span* span : {&alpha.start, &alpha.end})
        *span = *span * (blending.alpha_to - blending.alpha_from) + blending.alpha_from;

    if (std::ranges::all_of(channels, &Channel::is_fixed)) {
        return fitted_color([&](double life) {
            Sample sample;
            for (size_t i = 0; i < channels.size(); ++i)
                sample.value[i] = std::lerp(channels[i].start.low, channels[i].end.low, life);
            return sample;
        });
    }
    // Each channel has draws of its own, which a range of colours does not.
    std::vector<Draft> parts;
    for (const Channel& channel : channels) {
        const bool is_constant = channel.is_fixed() && channel.start.low == channel.end.low;
        if (&channel == &alpha && Channel::is_within(alpha.start) && Channel::is_within(alpha.end))
            parts.push_back(ramp(alpha.start.draft(), alpha.end.draft(), !alpha.start.is_fixed()).unless(1));
        else if (&channel == &alpha)
            parts.emplace_back(alpha.expression(!is_starling));
        else if (is_constant)
            parts.emplace_back(srgb_to_linear(std::clamp(channel.start.low, 0.0, 1.0)));
        else
            parts.emplace_back("srgb(" + channel.expression(!is_starling) + ")");
    }
    return Draft::list(parts);
}

} // namespace

void write_looks(const Job& job, bool is_starling, Translation& out) {
    const Blending blending = read_blending(job.root);
    const std::string blend = blending.blend;
    const SpriteRef sprite = find_sprite(job, is_starling);
    out.art = make_art({blend == "premultiplied" ? premultiplied(*sprite) : sprite}, job.name);

    // cocos2d stretches any texture to a square.
    out.emitter.set(
        "size", read_size(job, is_starling, is_starling ? out.art.height / out.art.width : 1).unless(0.1));
    out.emitter.set("color", read_tint(job.root, is_starling, blending).unless("#ffffff"));
    out.render = {{"alpha_power", Draft(blending.alpha_power).unless(1)},
                  {"color", Draft(blending.tint).unless("#ffffff")},
                  {"blend", Draft(blend).unless("alpha")},
                  {"sort", blend == "alpha" || blend == "premultiplied" ? Draft::flag(false) : Draft()}};
}

} // namespace mote::importing::designer
