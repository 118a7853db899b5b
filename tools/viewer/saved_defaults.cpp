#include "viewer/saved_defaults.hpp"

#include "format/scalars.hpp"
#include "format/text.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

namespace mote::viewer {
namespace {

using Edits =
    std::map<size_t, std::string, std::greater<>>; // New tokens by the old ones' offsets, the last first.

std::string hex_of(const std::vector<double>& color) {
    std::string hex = "\"#";
    for (size_t channel = 0; channel < (color[3] < 1 ? 4 : 3); ++channel) {
        const double level = std::clamp(color[channel], 0.0, 1.0);
        hex += fmt::format("{:02x}", std::lround(255 * (channel < 3 ? linear_to_srgb(level) : level)));
    }
    return hex + '"';
}

void add_edits(const Json& written, const std::vector<double>& value, Edits& edits) {
    Diagnostics none;
    Constant before;
    if (!read_constant({&written, {}, &none}, before) || before.components == value ||
        before.components.size() != value.size())
        return;
    if (before.is_hex)
        edits[written.offset] = hex_of(value);
    for (size_t part = 0; part < value.size() && !before.is_hex; ++part)
        if (value[part] != before.components[part])
            edits[(value.size() > 1 ? written.children[part] : written).offset] =
                fmt::format("{}", value[part]);
}

// Decoding changes line ends and what is not ASCII. The other characters come through one for one, so
// counting them finds a token in the bytes.
bool is_landmark(uint32_t unit) { return unit > ' ' && unit < 0x7F; }

size_t byte_offset(std::string_view bytes, Encoding encoding, std::string_view text_before) {
    auto to_pass =
        std::count_if(text_before.begin(), text_before.end(), [](unsigned char c) { return is_landmark(c); });
    size_t at = 0;
    for (; at < bytes.size(); at += encoding.unit_size)
        if (is_landmark(code_unit_at(bytes, at, encoding)) && to_pass-- == 0)
            break;
    return at;
}

} // namespace

std::string with_defaults(std::string bytes, const ParameterValues& values) {
    const auto source = std::make_shared<const Source>("", bytes);
    const std::string_view text = source->text();
    Diagnostics none;
    const Json root = parse_json(source, none).value();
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
