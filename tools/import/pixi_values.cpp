#include "format/text.hpp"
#include "import/pixi.hpp"

#include <algorithm>
#include <cassert>
#include <charconv>
#include <cmath>

// Reads the values that the legacy and behaviour formats share: curves, eases, colours, shapes and blend
// modes.
namespace mote::importing::pixi {
namespace {

constexpr size_t max_keys = 256, max_chain_points = 1024;

Curve read_curve(const SourceField& field, const ChannelValues& default_value,
                 const std::function<ChannelValues(const SourceField&)>& read) {
    if (!field.is(Json::Kind::object))
        return Curve::constant(field ? read(field) : default_value);
    const SourceField list = field["list"];
    if (!list) {
        const ChannelValues start = read(field["start"].required());
        return {{{0, start}, {1, field["end"] ? read(field["end"]) : start}}};
    }

    Curve curve{{}, field["isStepped"].flag(), Ease::read(field["ease"])};
    for (const SourceField& key : list.items(max_keys)) {
        const double time = key["time"].required().number();
        if (!curve.keys.empty() && time < curve.keys.back().time)
            key.warn("is earlier than the key before it, so it makes a jump", "Put the keys in order.");
        curve.keys.push_back({time, read(key["value"].required())});
    }
    if (curve.keys.empty()) {
        list.fail(Code::bad_value, "has no keys", "Give it a time and a value.");
        return Curve::constant(default_value);
    }
    return curve;
}

} // namespace

Ease Ease::read(const SourceField& field) {
    Ease ease;
    if (field.is(Json::Kind::string)) {
        field.warn("is not imported: it names a function in the game's code",
                   "Write it as a list of {s, cp, e} segments.");
        return ease;
    }
    for (const SourceField& segment : field.items(max_keys))
        ease.segments.push_back({segment["s"].required().number(), segment["cp"].required().number(),
                                 segment["e"].required().number()});
    return ease;
}

double Ease::apply(double time, uint64_t& segment_id) const {
    if (segments.empty())
        return time;
    const auto count = static_cast<double>(segments.size());
    const double segment = std::clamp(std::floor(time * count), 0.0, count - 1), u = time * count - segment;
    segment_id = segment_id * max_keys + static_cast<uint64_t>(segment);
    const auto [start, control, end] = segments[static_cast<size_t>(segment)];
    return std::lerp(std::lerp(start, control, u), std::lerp(control, end, u), u);
}

Curve Curve::read_numbers(const SourceField& field, double default_value) {
    return read_curve(field, {default_value},
                      [](const SourceField& value) { return ChannelValues{value.number()}; });
}

Curve Curve::read_colors(const SourceField& field) { return read_curve(field, {1, 1, 1}, read_color); }

CurveSample Curve::at(double life, const Ease& emitter_ease) const {
    assert(!keys.empty());
    CurveSample sample;
    const double time = ease.apply(emitter_ease.apply(life, sample.segment), sample.segment);
    // If the second key is at time 1, PixiJS interpolates the first two keys over the whole life, even when
    // stepped.
    const bool is_simple = keys.size() > 1 && keys[1].time >= 1;
    size_t key = 0;
    while (!is_simple && key + 1 < keys.size() && time > keys[key + 1].time)
        ++key;
    sample.segment = sample.segment * max_keys + key;

    const FittedCurve::Key &from = keys[key], &to = keys[std::min(key + 1, keys.size() - 1)];
    const double fraction = is_simple                            ? time
                            : is_stepped || to.time <= from.time ? 0
                                                                 : (time - from.time) / (to.time - from.time);
    for (size_t i = 0; i < sample.value.size(); ++i)
        sample.value[i] = std::lerp(from.value[i], to.value[i], fraction);
    return sample;
}

ChannelValues read_color(const SourceField& field) {
    uint32_t rgb = 0xFFFFFF;
    if (field.is(Json::Kind::number)) {
        rgb = static_cast<uint32_t>(std::clamp<double>(field.number(), 0, UINT32_MAX));
    } else if (field) {
        std::string digits = lower_case(field.text());
        for (const std::string_view prefix : {"#", "0x"})
            digits.erase(0, digits.starts_with(prefix) ? prefix.size() : 0);
        if (digits.size() == 3)
            digits = {digits[0], digits[0], digits[1], digits[1], digits[2], digits[2]};
        const char* const end = digits.data() + digits.size();
        if ((digits.size() != 6 && digits.size() != 8) ||
            std::from_chars(digits.data(), end, rgb, 16).ptr != end)
            field.fail(Code::bad_color, "is not a colour", R"(Write six hex digits, like "ff8800".)");
    }
    return {(rgb >> 16U & 255U) / 255.0, (rgb >> 8U & 255U) / 255.0, (rgb & 255U) / 255.0};
}

Spawn Spawn::read_rectangle(const SourceField& field) {
    const Point corner = Point::read(field), size{field["w"].number(), field["h"].number()};
    return {Kind::rectangle,
            {corner.x + size.x / 2, corner.y + size.y / 2},
            {std::abs(size.x), std::abs(size.y)}};
}

Spawn Spawn::read_chains(const SourceField& field) {
    Spawn spawn{Kind::chains};
    const std::vector<SourceField> items = field.items(max_chain_points);
    const bool is_nested = !items.empty() && items[0].is(Json::Kind::array);
    size_t points = 0;
    for (const SourceField& chain : is_nested ? items : std::vector{field}) {
        spawn.chains.emplace_back();
        for (const SourceField& point : chain.items(max_chain_points))
            spawn.chains.back().push_back(Point::read(point));
        points += spawn.chains.back().size();
    }
    if (points > max_chain_points)
        field.fail(Code::limit_exceeded,
                   "has more than the limit of " + std::to_string(max_chain_points) + " points",
                   "Simplify the outline.");
    return spawn;
}

std::string read_blend(const SourceField& field) {
    // The first four of PIXI.BLEND_MODES, which some files give by number.
    constexpr std::array<std::string_view, 4> pixi_modes{"normal", "add", "multiply", "screen"};
    constexpr std::array mote_modes{"alpha", "additive", "multiply", "screen"};
    const std::string name =
        field.is(Json::Kind::number) ? format_number(field.number()) : lower_case(field.text());
    for (size_t i = 0; i < pixi_modes.size(); ++i)
        if (name == pixi_modes[i] || name == std::string(pixi_modes[i]) + "_npm" || name == std::to_string(i))
            return mote_modes[i];
    if (!name.empty())
        field.warn("is " + in_quotes(name) + ", which is imported as normal, as PixiJS draws it in WebGL",
                   "Use normal, add, multiply or screen.");
    return mote_modes[0];
}

} // namespace mote::importing::pixi
