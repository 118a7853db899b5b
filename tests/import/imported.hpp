#pragma once

#include "format/files.hpp"
#include "format/limits.hpp"
#include "render/pixels.hpp"
#include "support/process.hpp"
#include "support/statistics.hpp"

#include <map>
#include <numbers>

// Helpers for the tests of `mote import`.
namespace mote::test {

inline std::string bytes_of(const std::string& path) {
    return read_file(path, limits::asset_file_bytes).bytes;
}
inline bool file_exists(const std::string& path) { return exists(native_path(path)); }

inline std::string replaced(std::string text, const std::string& old, const std::string& with) {
    for (size_t at = text.find(old); at != std::string::npos; at = text.find(old, at + with.size()))
        text.replace(at, old.size(), with);
    return text;
}

// Returns the unit vector at an anticlockwise angle.
inline Vec unit_vector(double degrees) {
    return {std::cos(degrees * std::numbers::pi / 180), std::sin(degrees * std::numbers::pi / 180), 0};
}
inline double degrees_of(Vec vector) { return std::atan2(vector.y, vector.x) * 180 / std::numbers::pi; }

// Returns the particle's colour as the source formats store it: sRGB from 0 to 1.
inline Vec srgb_of(const ParticleState& p) {
    return {linear_to_srgb(p.color[0]), linear_to_srgb(p.color[1]), linear_to_srgb(p.color[2])};
}

// Runs `mote import` in a temporary folder that holds the source and white.png (20 x 10 pixels). The result
// goes to out/effect.json.
class Imported {
public:
    using Files = std::vector<std::pair<std::string, std::string>>;

    // An option that starts with @ names a file in the folder.
    explicit Imported(const std::string& source, const Files& extra_files = {},
                      const std::vector<std::string>& options = {}) {
        folder.write("white.png", blocks_png(2, {white, white}, 10));
        for (const auto& [name, bytes] : extra_files) {
            create_directories(native_path(folder.path(name)).parent_path());
            folder.write(name, bytes);
        }
        std::vector<std::string> command{"mote", "import", folder.write("source", source), "-o", path()};
        for (const std::string& option : options)
            command.push_back(option.starts_with('@') ? folder.path(option.substr(1)) : option);
        outcome = run(command);
    }

    std::string path() const { return folder.path("out/effect.json"); }
    std::string text() const {
        REQUIRE_MESSAGE(outcome.status == 0, outcome.errors);
        return bytes_of(path());
    }
    bool reports(const std::string& words) const { return contains(outcome.errors, words); }
    bool was_refused() const { return outcome.status == 1 && !file_exists(folder.path("out")); }

    std::vector<ParticleState> at(double time) const { return Run(text(), path()).at(time); }
    ParticleState first(double time) const { return at(time).at(0); }

    // Renders the effect with the `ortho_view` camera instead of its own.
    Picture picture(double time, const std::string& background = "#000") const {
        const std::string effect = text();
        return picture_of(fmt::format(R"({}"scene": {{{}, "blend_space": "srgb", "background": "{}"}}}})",
                                      effect.substr(0, effect.find("\"scene\"")), ortho_view, background),
                          time, 64, 64, path());
    }

    TemporaryFolder folder;
    Outcome outcome;
};

// Returns a PixiJS config that spawns one wave at time 0 with a lifetime of 2 s, unless `members` override
// that.
inline std::string pixi_file(const std::string& members) {
    std::string text = "{" + members;
    for (const std::string default_member :
         {R"("lifetime": {"min": 2, "max": 2})", R"("frequency": 100)", R"("maxParticles": 9000)"})
        if (!contains(members, default_member.substr(0, default_member.find(':'))))
            text += (text.size() > 1 ? ", " : "") + default_member;
    return text + "}";
}
inline std::string behavior(const std::string& type, const std::string& config) {
    return fmt::format(R"({{"type": "{}", "config": {{{}}}}},)", type, config);
}
inline std::string behaviors_file(const std::string& behaviors, const std::string& members = "") {
    return pixi_file(R"("behaviors": [)" + behaviors + "]" + (members.empty() ? "" : ", " + members));
}

// Particle Designer's fields, by their names in a plist.
using Settings = std::map<std::string, std::string>;

// Adds defaults: stationary white particles of 10 pixels, 10 per second, with a lifetime of 2 s.
inline Settings with_defaults(Settings settings) {
    settings.insert({{"maxParticles", "20"},
                     {"particleLifespan", "2"},
                     {"duration", "-1"},
                     {"startParticleSize", "10"},
                     {"finishParticleSize", "10"},
                     {"textureFileName", "white.png"}});
    for (const std::string channel : {"Red", "Green", "Blue", "Alpha"})
        settings.insert({{"startColor" + channel, "1"}, {"finishColor" + channel, "1"}});
    return settings;
}

inline std::string plist_file(const Settings& settings) {
    std::string text = "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<plist version=\"1.0\">\n<dict>\n";
    for (const auto& [key, value] : with_defaults(settings))
        text += fmt::format("<key>{0}</key><{1}>{2}</{1}>\n", key,
                            key.starts_with("texture") || key == "configName" ? "string" : "real", value);
    return text + "</dict>\n</plist>";
}

inline std::string pex_file(const Settings& settings) {
    const std::vector<std::pair<std::string, std::string>> endings{
        {"Red", "red"},        {"Green", "green"}, {"Blue", "blue"}, {"Alpha", "alpha"}, {"FileName", "name"},
        {"ImageData", "data"}, {"x", "x"},         {"y", "y"},       {"", "value"}};
    std::map<std::string, std::string> elements;
    for (const auto& setting : with_defaults(settings)) {
        const std::string& key = setting.first;
        const auto ending =
            std::ranges::find_if(endings, [&](const auto& e) { return key.ends_with(e.first); });
        elements[key.substr(0, key.size() - ending->first.size())] +=
            fmt::format(" {}=\"{}\"", ending->second, setting.second);
    }
    std::string text = "<particleEmitterConfig>\n";
    for (const auto& [name, attributes] : elements)
        text += fmt::format("<{}{}/>\n", replaced(name, "Lifespan", "LifeSpan"), attributes);
    return text + "</particleEmitterConfig>";
}

} // namespace mote::test
