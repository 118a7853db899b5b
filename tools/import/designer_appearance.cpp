#include "format/value.hpp"
#include "import/designer.hpp"
#include "import/fitted_curve.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

namespace mote::importing::designer {
namespace {

// OpenGL's blend factors.
enum BlendFactor {
    zero = 0,
    one = 1,
    source_color = 768,
    inverse_source_color = 769,
    source_alpha = 770,
    inverse_source_alpha = 771,
    destination_alpha = 772,
    inverse_destination_alpha = 773,
    destination_color = 774,
    inverse_destination_color = 775,
    saturated_alpha = 776,
    any_factor = -1,
};

// Maps a pair of OpenGL blend factors to a Mote blend mode. The runtimes premultiply the texture by its alpha
// on load, but do not premultiply the particle colour.
struct BlendMapping {
    BlendFactor source, destination;
    const char* blend;
    bool is_exact;
    double alpha_power = 1;
    double alpha_from = 0, alpha_to = 1; // The opacity at a particle alpha of 0 and of 1.
    const char* tint = "#ffffff";
};

constexpr BlendMapping alpha_blend_mapping{source_alpha, inverse_source_alpha, "alpha", true};
// The first matching entry applies.
constexpr std::array blend_mappings{
    alpha_blend_mapping,
    BlendMapping{source_alpha, one, "additive", true, 2},
    BlendMapping{one, one, "additive", true, 1, 1},
    BlendMapping{one, inverse_source_alpha, "premultiplied", true},
    BlendMapping{zero, inverse_source_alpha, "alpha", true, 1, 0, 1, "#000000"},
    BlendMapping{destination_color, inverse_source_alpha, "multiply", true},
    BlendMapping{one, inverse_source_color, "screen", true, 1, 1},
    BlendMapping{inverse_destination_color, one, "screen", true, 1, 1},
    BlendMapping{inverse_source_alpha, one, "additive", false, 1, 1, 0.3},
    BlendMapping{source_color, one, "additive", false, 2, 1},
    BlendMapping{any_factor, one, "additive", false},
    BlendMapping{any_factor, inverse_source_color, "screen", false},
    BlendMapping{destination_color, any_factor, "multiply", false},
    BlendMapping{zero, source_color, "multiply", false},
    BlendMapping{any_factor, any_factor, "alpha", false},
};

// Simplifies a factor for an opaque framebuffer, whose alpha is 1.
double for_opaque_framebuffer(double factor) {
    if (factor == +destination_alpha)
        return one;
    return factor == +inverse_destination_alpha || factor == +saturated_alpha ? +zero : factor;
}

BlendMapping read_blend_mapping(const SourceField& root) {
    const SourceField source_field = root["blendFuncSource"];
    const double source = source_field.number(one),
                 destination = root["blendFuncDestination"].number(inverse_source_alpha);
    const auto matches = [](BlendFactor wanted, double factor) {
        return wanted == any_factor || +wanted == for_opaque_framebuffer(factor);
    };
    // For this pair only, the runtimes premultiply the particle colour, which gives ordinary alpha blending.
    const BlendMapping mapping =
        source == +one && destination == +inverse_source_alpha
            ? alpha_blend_mapping
            : *std::ranges::find_if(blend_mappings, [&](const BlendMapping& known) {
                  return matches(known.source, source) && matches(known.destination, destination);
              });
    if (!mapping.is_exact)
        source_field.warn(
            fmt::format(
                R"({} with "blendFuncDestination" {} has no exact equivalent; the nearest blend mode is "{}")",
                source, destination, mapping.blend),
            R"(Compare it with the original, and try the result's other "blend" modes.)");
    if (const SourceField additive = root["blendAdditive"];
        additive.flag() && std::string_view(mapping.blend) != "additive")
        additive.warn("is not imported: the blend factors decide, as in the runtimes",
                      R"(Set the result's "blend" to "additive" if you want additive blending.)");
    return mapping;
}

// The named file takes priority over embedded data, as in cocos2d.
SpriteRef find_sprite(const ConverterInput& input, bool is_starling) {
    const SourceField name = input.root[is_starling ? "textureName" : "textureFileName"];
    const SourceField data = input.root[is_starling ? "textureData" : "textureImageData"];
    const bool is_named = !name.text().empty();
    SpriteRef sprite = is_named ? input.textures.find_beside(name) : nullptr;
    sprite =
        sprite ? sprite : TextureFinder::embedded(data, data.text(), is_named ? name.text() : input.name);
    return sprite     ? sprite
           : is_named ? input.textures.substitute(name)
                      : input.textures.default_sprites(input.root).front();
}

JsonValue read_size(const ConverterInput& input, bool is_starling, double height_ratio) {
    const double minimum = input.metres(is_starling ? 0.1 : 0);
    const auto size_of = [&](RandomRange range) {
        if (range.low >= 0)
            range = {std::max(range.low, minimum), std::max(range.high, minimum)};
        return height_ratio == 1 && range.low >= minimum
                   ? range.to_json()
                   : sprite_size(at_least(range, minimum), height_ratio);
    };
    const RandomRange start = input.metres(read_with_variance(input.root, "startParticleSize"));
    const RandomRange end = input.metres(read_with_variance(input.root, "finishParticleSize"));
    const bool keeps_size = !is_starling && input.root["finishParticleSize"].number() == -1;
    return keeps_size ? size_of(start) : linear_curve(size_of(start), size_of(end), !start.is_fixed());
}

// The random start and end values of one colour channel, in sRGB from 0 to 1.
struct ChannelRanges {
    RandomRange start, end;

    static bool is_in_unit_range(RandomRange range) { return range.low >= 0 && range.high <= 1; }
    bool is_fixed() const { return start.is_fixed() && end.is_fixed(); }

    // cocos2d clamps the start and end values. Starling clamps the interpolated value.
    std::string expression(bool clamps_endpoints) const {
        const auto endpoint = [&](RandomRange range) {
            return clamps_endpoints && !is_in_unit_range(range) ? "saturate(" + range.expression() + ")"
                                                                : range.expression();
        };
        const std::string mixed = fmt::format("mix({}, {}, life)", endpoint(start), endpoint(end));
        return clamps_endpoints || (is_in_unit_range(start) && is_in_unit_range(end))
                   ? mixed
                   : "saturate(" + mixed + ")";
    }
};

RandomRange read_channel(const SourceField& root, const std::string& color, const char* channel,
                         bool clamps) {
    const RandomRange range = read_variance(root[color + channel], root[color + "Variance" + channel]);
    const RandomRange clamped{std::clamp(range.low, 0.0, 1.0), std::clamp(range.high, 0.0, 1.0)};
    return clamps && clamped.is_fixed() ? clamped : range;
}

JsonValue read_particle_color(const SourceField& root, bool is_starling, const BlendMapping& mapping) {
    std::vector<ChannelRanges> channels;
    for (const char* channel : {"Red", "Green", "Blue", "Alpha"})
        channels.push_back({read_channel(root, "startColor", channel, !is_starling),
                            read_channel(root, "finishColor", channel, !is_starling)});
    ChannelRanges& alpha = channels[3];
    for (RandomRange* range : {&alpha.start, &alpha.end})
        *range = *range * (mapping.alpha_to - mapping.alpha_from) + mapping.alpha_from;

    if (std::ranges::all_of(channels, &ChannelRanges::is_fixed)) {
        return fit_color([&](double life) {
            CurveSample sample;
            for (size_t i = 0; i < channels.size(); ++i)
                sample.value[i] = std::lerp(channels[i].start.low, channels[i].end.low, life);
            return sample;
        });
    }
    // Each channel is randomised independently. A {min, max} colour range would use one random number for
    // all.
    std::vector<JsonValue> components;
    for (const ChannelRanges& channel : channels) {
        const bool is_constant = channel.is_fixed() && channel.start.low == channel.end.low;
        if (&channel == &alpha && ChannelRanges::is_in_unit_range(alpha.start) &&
            ChannelRanges::is_in_unit_range(alpha.end))
            components.push_back(
                linear_curve(alpha.start.to_json(), alpha.end.to_json(), !alpha.start.is_fixed())
                    .unless_default(1));
        else if (&channel == &alpha)
            components.emplace_back(alpha.expression(!is_starling));
        else if (is_constant)
            components.emplace_back(srgb_to_linear(std::clamp(channel.start.low, 0.0, 1.0)));
        else
            components.emplace_back("srgb(" + channel.expression(!is_starling) + ")");
    }
    return JsonValue::list(components);
}

} // namespace

void write_appearance(const ConverterInput& input, bool is_starling, ConvertedEmitter& out) {
    const BlendMapping mapping = read_blend_mapping(input.root);
    const std::string blend = mapping.blend;
    const SpriteRef sprite = find_sprite(input, is_starling);
    out.texture =
        make_emitter_texture({blend == "premultiplied" ? premultiplied(*sprite) : sprite}, input.name);

    // cocos2d stretches any texture to a square.
    out.emitter.set("size",
                    read_size(input, is_starling, is_starling ? out.texture.height / out.texture.width : 1)
                        .unless_default(0.1));
    out.emitter.set("color", read_particle_color(input.root, is_starling, mapping).unless_default("#ffffff"));
    out.render = {
        {"alpha_power", JsonValue(mapping.alpha_power).unless_default(1)},
        {"color", JsonValue(mapping.tint).unless_default("#ffffff")},
        {"blend", JsonValue(blend).unless_default("alpha")},
        {"sort", blend == "alpha" || blend == "premultiplied" ? JsonValue::flag(false) : JsonValue()}};
}

} // namespace mote::importing::designer
