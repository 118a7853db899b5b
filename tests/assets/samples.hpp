#pragma once

#include "assets/library.hpp"
#include "support/harness.hpp"

#include <glm/gtc/packing.hpp>
#include <glm/vec4.hpp>

// Helpers shared by the asset tests.
namespace mote::test {

// Returns the in-memory bytes of an array of numbers.
template <class T>
std::string bytes_of(const std::vector<T>& numbers) {
    return {reinterpret_cast<const char*>(numbers.data()), numbers.size() * sizeof(T)};
}

inline std::string one_pixel_png(std::array<uint8_t, 4> rgba) { return encode_png(1, 1, 4, rgba.data()); }

inline glm::dvec4 texel(const Image& image, int x, int y) {
    glm::dvec4 rgba;
    for (int channel = 0; channel < 4; ++channel)
        rgba[channel] =
            glm::unpackHalf1x16(image.texels().at(4 * static_cast<size_t>(y * image.width + x) + channel));
    return rgba;
}

inline Vec vec(const std::array<float, 3>& v) { return {v[0], v[1], v[2]}; }

// A folder of assets, loaded as an effect in it would load them.
struct AssetFolder : TemporaryFolder {
    std::shared_ptr<const Mesh> mesh(const std::string& name) {
        return load([&](AssetLibrary& assets, const SourceLocation& location) {
            return assets.mesh(name, location);
        });
    }
    std::shared_ptr<const Image> texture(const std::string& name) {
        return load([&](AssetLibrary& assets, const SourceLocation& location) {
            return assets.texture(name, location, false);
        });
    }
    bool message_contains(const std::string& part) const { return message.find(part) != std::string::npos; }

    // The results of the last load. The code and message are empty if it succeeded.
    std::string code, message;
    std::set<std::string> paths;

private:
    template <class Load>
    std::invoke_result_t<Load, AssetLibrary&, const SourceLocation&> load(Load request) {
        Diagnostics diagnostics;
        AssetLibrary assets(diagnostics);
        auto asset =
            request(assets, SourceLocation{std::make_shared<const Source>(path("effect.json"), "{}"), 0, ""});
        const std::vector<SourceDiagnostic> reported = diagnostics.sorted();
        REQUIRE(reported.size() == (asset ? 0 : 1));
        code = asset ? "" : info(reported.front().code).name;
        message = asset ? "" : reported.front().message;
        paths = assets.paths();
        return asset;
    }
};

} // namespace mote::test
