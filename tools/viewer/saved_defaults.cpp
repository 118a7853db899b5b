#include "viewer/saved_defaults.hpp"

#include "format/scalars.hpp"
#include "format/text.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cassert>
#include <cmath>

namespace mote::viewer {
namespace {

// Replacement tokens by text offset. They are applied from last to first, so earlier offsets stay valid.
using Edits = std::map<size_t, std::string, std::greater<>>;

std::string to_hex_color(const std::vector<double>& color) {
    assert(color.size() == 4);
    std::string hex = "\"#";
    for (size_t channel = 0; channel < (color[3] < 1 ? 4 : 3); ++channel) {
        const double clamped = std::clamp(color[channel], 0.0, 1.0);
        hex += fmt::format("{:02x}", std::lround(255 * (channel < 3 ? linear_to_srgb(clamped) : clamped)));
    }
    return hex + '"';
}

void add_edits(const Json& json, const std::vector<double>& value, Edits& edits) {
    Diagnostics ignored;
    Constant current;
    if (!read_constant({&json, {}, &ignored}, current) || current.components == value ||
        current.components.size() != value.size())
        return;
    if (current.is_hex)
        edits[json.offset] = to_hex_color(value);
    for (size_t component = 0; component < value.size() && !current.is_hex; ++component)
        if (value[component] != current.components[component])
            edits[(value.size() > 1 ? json.children[component] : json).offset] =
                fmt::format("{}", value[component]);
}

// Decoding changes line endings and non-ASCII characters, but keeps visible ASCII characters one for one.
// Counting those therefore maps an offset in the decoded text to an offset in the file's bytes.
bool is_visible_ascii(uint32_t unit) { return unit > ' ' && unit < 0x7F; }

size_t byte_offset(std::string_view bytes, Encoding encoding, std::string_view text_before) {
    auto remaining = std::count_if(text_before.begin(), text_before.end(),
                                   [](unsigned char c) { return is_visible_ascii(c); });
    size_t at = 0;
    for (; at < bytes.size(); at += encoding.unit_size)
        if (is_visible_ascii(code_unit_at(bytes, at, encoding)) && remaining-- == 0)
            break;
    return at;
}

} // namespace

std::string with_defaults(std::string bytes, const ParameterValues& values) {
    const auto source = std::make_shared<const Source>("", bytes);
    const std::string_view text = source->text();
    Diagnostics ignored;
    const Json root = parse_json(source, ignored).value();
    Edits edits;
    const Json* const parameters = root.find("parameters");
    for (const auto& [name, value] : values)
        if (const Json* parameter = parameters != nullptr ? parameters->find(name) : nullptr)
            add_edits(*parameter->find("default"), value, edits);

    const Encoding encoding = encoding_of(bytes);
    for (const auto& [offset, token] : edits) {
        std::string units;
        for (const char c : token) {
            units.append(encoding.unit_size, '\0');
            units[units.size() - (encoding.big_endian ? 1 : encoding.unit_size)] = c;
        }
        const size_t length = text.find_first_of(" \t\n,]}/", offset) - offset;
        bytes.replace(byte_offset(bytes, encoding, text.substr(0, offset)), length * encoding.unit_size,
                      units);
    }
    return bytes;
}

} // namespace mote::viewer
