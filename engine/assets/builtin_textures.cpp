#include "assets/builtin_textures.hpp"

#include <glm/gtc/packing.hpp>

#include <algorithm>
#include <array>
#include <cmath>
#include <mutex>

namespace mote {
namespace {

// White, with a coverage that is a function of x and y from -1 to 1, Y up.
struct Recipe {
    const char* name;
    int side;
    float (*coverage)(float x, float y);
};

float soft(float x, float y) {
    const float inside = std::max(1 - x * x - y * y, 0.F);
    return inside * inside * inside;
}

constexpr int disc_side = 256;
float disc(float x, float y) { return std::clamp((1 - std::hypot(x, y)) * disc_side / 2, 0.F, 1.F); }

constexpr std::array recipes{
    Recipe{"builtin:soft", 128, soft},
    Recipe{"builtin:disc", disc_side, disc},
    Recipe{"builtin:square", 1, [](float /*x*/, float /*y*/) { return 1.F; }},
};

Image paint(const Recipe& recipe) {
    Image image{recipe.side, recipe.side, {}};
    const auto centre = [&](int texel) {
        return static_cast<float>(2 * texel + 1) / static_cast<float>(recipe.side) - 1;
    };
    for (int row = 0; row < recipe.side; ++row)
        for (int column = 0; column < recipe.side; ++column)
            image.halves.insert(image.halves.end(), 4,
                                glm::packHalf1x16(recipe.coverage(centre(column), -centre(row))));
    return image;
}

} // namespace

std::vector<std::string> builtin_texture_names() {
    std::vector<std::string> names;
    names.reserve(recipes.size());
    for (const Recipe& recipe : recipes)
        names.emplace_back(recipe.name);
    return names;
}

std::shared_ptr<const Image> builtin_texture(std::string_view name) {
    static std::array<std::once_flag, recipes.size()> painted;
    static std::array<std::shared_ptr<const Image>, recipes.size()> images;
    for (size_t i = 0; i < recipes.size(); ++i) {
        if (recipes[i].name == name) {
            std::call_once(painted[i], [&] { images[i] = std::make_shared<const Image>(paint(recipes[i])); });
            return images[i];
        }
    }
    return nullptr;
}

} // namespace mote
