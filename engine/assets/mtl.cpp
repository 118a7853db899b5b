#include "assets/mtl.hpp"

#include "assets/mesh_formats.hpp"
#include "assets/wavefront_text.hpp"
#include "format/limits.hpp"
#include "format/text.hpp"

#include <fmt/core.h>

#include <cmath>
#include <sstream>

namespace mote::wavefront {
namespace {

float material_number(std::string_view word) {
    double number = 0;
    if (!parse_number(word, number) || !(std::abs(number) <= limits::max_magnitude))
        throw AssetError(in_quotes(word) + " is not a number, or is far too large", AssetError::Kind::damaged,
                         number_help);
    return static_cast<float>(number);
}

// One number is a grey. The spectral and CIE XYZ forms are ignored.
void read_diffuse_color(const Words& words, MtlMaterial& material) {
    if (words.size() > 1 && (words[1] == "spectral" || words[1] == "xyz"))
        return;
    if (words.size() == 1 || words.size() == 3)
        throw AssetError("Kd needs one number or three", AssetError::Kind::damaged,
                         "Write a colour like: Kd 0.8 0.4 0.1");
    for (int channel = 0; channel < 3; ++channel)
        material.color[channel] =
            material_number(words[words.size() == 2 ? 1 : static_cast<size_t>(channel) + 1]);
}

// Reads `map_Kd [options] file`. The last word always belongs to the file's name.
void read_diffuse_texture(std::string_view line, const Words& words, MtlMaterial& material) {
    constexpr std::array<std::string_view, 4> with_numbers{"-o", "-s", "-t", "-mm"};
    constexpr std::array<std::string_view, 10> with_one_word{"-blendu", "-blendv", "-bm",         "-boost",
                                                             "-cc",     "-clamp",  "-colorspace", "-imfchan",
                                                             "-texres", "-type"};
    size_t next = 1;
    while (next + 2 < words.size()) {
        const std::string_view option = words[next];
        if (std::ranges::count(with_one_word, option) > 0) {
            material.clamps =
                option == "-clamp" ? lower_case(std::string(words[next + 1])) == "on" : material.clamps;
            next += 2;
            continue;
        }
        if (std::ranges::count(with_numbers, option) == 0)
            break;
        // Only the first of the three numbers is required.
        glm::vec3 numbers(option == "-s" ? 1 : 0);
        numbers[0] = material_number(words[next + 1]);
        next += 2;
        double unused = 0;
        for (int i = 1; i < 3 && next + 1 < words.size() && parse_number(words[next], unused); ++i)
            numbers[i] = material_number(words[next++]);
        if (option == "-s" || option == "-o")
            (option == "-s" ? material.uv_scale : material.uv_offset) = glm::vec2(numbers);
    }
    const std::string_view name = text_after(line, words[next - 1]);
    const bool is_quoted = name.size() > 1 && name.front() == '"' && name.back() == '"';
    material.texture = is_quoted ? name.substr(1, name.size() - 2) : name;
}

} // namespace

std::map<std::string, MtlMaterial> parse_mtl(const std::string& text, const std::string& path) {
    std::map<std::string, MtlMaterial> materials;
    MtlMaterial discarded; // Takes the statements before the first name, and those of a repeated name.
    MtlMaterial* material = &discarded;
    std::istringstream lines(text);
    size_t line_number = 0;
    for (std::string line; ++line_number, std::getline(lines, line);) {
        const Words words = split_words(line);
        const std::string keyword = words.empty() ? "" : lower_case(std::string(words.front()));
        if (keyword == "newmtl") {
            const auto [entry, is_new] = materials.try_emplace(std::string(text_after(line, words.front())));
            material = is_new ? &entry->second : &discarded;
            check_unpacked_size(materials.size() * sizeof *entry);
        }
        try {
            if (keyword == "kd")
                read_diffuse_color(words, *material);
            else if (keyword == "map_kd")
                read_diffuse_texture(line, words, *material);
        } catch (const AssetError& error) {
            throw AssetError(
                fmt::format("has an error on line {} of {}: {}", line_number, in_quotes(path), error.what()),
                error.kind, error.help);
        }
    }
    return materials;
}

} // namespace mote::wavefront
