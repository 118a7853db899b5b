#include "format/text.hpp"
#include "import/pixi.hpp"

#include <algorithm>
#include <charconv>
#include <cmath>

// The values that both generations of the format share.
namespace mote::importing::pixi {
namespace {

constexpr size_t most_keys = 256, most_chain_points = 1024;

Curve read_curve(const Field& field, const Levels& usual, const std::function<Levels(const Field&)>& read) {
    if (!field.is(Json::Kind::object))
        return Curve::constant(field ? read(field) : usual);
    const Field list = field["list"];
    if (!list) {
        const Levels start = read(field["start"].required());
        return {{{0, start}, {1, field["end"] ? read(field["end"]) : start}}};
    }

    Curve curve{{}, field["isStepped"].flag(), Ease::read(field["ease"])};
    for (const Field& key : list.items(most_keys)) {
        const double time = key["time"].required().number();
        if (!curve.keys.empty() && time < curve.keys.back().time)
            key.warn("is earlier than the key before it, so it makes a jump", "Put the keys in order.");
        curve.keys.push_back({time, read(key["value"].required())});
    }
    if (curve.keys.empty()) {
        list.fail(Code::bad_value, "has no keys", "Give it a time and a value.");
        return Curve::constant(usual);
    }
    return curve;
}

} // namespace

Ease Ease::read(const Field& field) {
    Ease ease;
    if (field.is(Json::Kind::string)) {
        field.warn("is not imported: it names a function of the game's",
                   "Write it as a list of s, cp and e.");
        return ease;
    }
    for (const Field& slice : field.items(most_keys))
        ease.slices.push_back({slice["s"].required().number(), slice["cp"].required().number(),
                               slice["e"].required().number()});
    return ease;
}

double Ease::apply(double time, uint64_t& piece) const {
    if (slices.empty())
        return time;
    const auto count = static_cast<double>(slices.size());
    const double slice = std::clamp(std::floor(time * count), 0.0, count - 1), u = time * count - slice;
    piece = piece * most_keys + static_cast<uint64_t>(slice);
    const auto [start, control, end] = slices[static_cast<size_t>(slice)];
    return std::lerp(std::lerp(start, control, u), std::lerp(control, end, u), u);
}

Curve Curve::read_numbers(const Field& field, double usual) {
    return read_curve(field, {usual}, [](const Field& value) { return Levels{value.number()}; });
}

Curve Curve::read_colors(const Field& field) { return read_curve(field, {1, 1, 1}, read_color); }

Sample Curve::at(double life, const Ease& emitter_ease) const {
    Sample sample;
    const double time = ease.apply(emitter_ease.apply(life, sample.piece), sample.piece);
    // The runtime blends the first two keys over the whole life if the second is at its end.
    const bool is_simple = keys.size() > 1 && keys[1].time >= 1;
    size_t key = 0;
    while (!is_simple && key + 1 < keys.size() && time > keys[key + 1].time)
        ++key;
    sample.piece = sample.piece * most_keys + key;

    const FittedCurve::Key &from = keys[key], &to = keys[std::min(key + 1, keys.size() - 1)];
    const double share = is_simple                            ? time
                         : is_stepped || to.time <= from.time ? 0
                                                              : (time - from.time) / (to.time - from.time);
    for (size_t i = 0; i < sample.value.size(); ++i)
        sample.value[i] = std::lerp(from.value[i], to.value[i], share);
    return sample;
}

Levels read_color(const Field& field) {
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

Spawn Spawn::read_rectangle(const Field& field) {
    const Point corner = Point::read(field), size{field["w"].number(), field["h"].number()};
    return {Kind::rectangle,
            {corner.x + size.x / 2, corner.y + size.y / 2},
            {std::abs(size.x), std::abs(size.y)}};
}

Spawn Spawn::read_chains(const Field& field) {
    Spawn spawn{Kind::chains};
    const std::vector<Field> items = field.items(most_chain_points);
    const bool is_nested = !items.empty() && items[0].is(Json::Kind::array);
    size_t points = 0;
    for (const Field& chain : is_nested ? items : std::vector{field}) {
        spawn.chains.emplace_back();
        for (const Field& point : chain.items(most_chain_points))
            spawn.chains.back().push_back(Point::read(point));
        points += spawn.chains.back().size();
    }
    if (points > most_chain_points)
        field.fail(Code::limit_exceeded,
                   "has more than the limit of " + std::to_string(most_chain_points) + " points",
                   "Simplify the outline.");
    return spawn;
}

std::string read_blend(const Field& field) {
    // The first four of PIXI.BLEND_MODES, which some files give by number.
    constexpr std::array<std::string_view, 4> theirs{"normal", "add", "multiply", "screen"};
    constexpr std::array ours{"alpha", "additive", "multiply", "screen"};
    const std::string name =
        field.is(Json::Kind::number) ? short_number(field.number()) : lower_case(field.text());
    for (size_t i = 0; i < theirs.size(); ++i)
        if (name == theirs[i] || name == std::string(theirs[i]) + "_npm" || name == std::to_string(i))
            return ours[i];
    if (!name.empty())
        field.warn("is " + in_quotes(name) + ", which is imported as normal, as PixiJS draws it in WebGL",
                   "Use normal, add, multiply or screen.");
    return ours[0];
}

} // namespace mote::importing::pixi
