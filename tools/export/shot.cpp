#include "export/shot.hpp"

#include <algorithm>
#include <cmath>

namespace mote::exporting {

Shot::Shot(cli::LoadedEffect& effect, const ShotSettings& settings)
    : effect_(effect), settings_(settings),
      camera_(camera_for(effect.program(), static_cast<double>(settings.width) / settings.height,
                         settings.start + (settings.frames - 1) / settings.fps,
                         [&] { return effect.cpu_player(); })),
      player_(effect.player()) {
    stage_.options.is_transparent = settings.is_transparent;
}

Picture Shot::draw(Player& player, int index) {
    player.seek(settings_.start + index / settings_.fps);
    return stage_.picture(player, camera_, settings_.width * settings_.supersample,
                          settings_.height * settings_.supersample);
}

Picture Shot::frame(int index) {
    const Picture own = draw(player_, index);
    // A loop opens with what would follow its last frame, and fades from that into itself over its first
    // half.
    const double later_share = settings_.loops ? 1 - 2.0 * index / settings_.frames : 0;
    if (later_share <= 0)
        return settings_.supersample > 1 ? resolve(own, own, 0, settings_.supersample) : own;
    if (!one_loop_later_)
        one_loop_later_.emplace(effect_.player());
    return resolve(own, draw(*one_loop_later_, index + settings_.frames), later_share, settings_.supersample);
}

Picture resolve(const Picture& first, const Picture& second, double second_share, int factor) {
    const auto channels = static_cast<size_t>(first.channels);
    // The light of a channel as it appears over black, by its level times its alpha.
    static const std::vector<float> light = [] {
        std::vector<float> table(255 * 255 + 1);
        for (size_t i = 0; i < table.size(); ++i)
            table[i] = static_cast<float>(srgb_to_linear(static_cast<double>(i) / (255 * 255)));
        return table;
    }();
    const auto add = [&](std::array<double, 4>& sum, const Picture& picture, int x, int y, double weight) {
        const uint8_t* const pixel = &picture.pixels[(static_cast<size_t>(y) * picture.width + x) * channels];
        const size_t alpha = channels == 4 ? pixel[3] : 255;
        for (size_t channel = 0; channel < 3; ++channel)
            sum[channel] += light[pixel[channel] * alpha] * weight;
        sum[3] += static_cast<double>(alpha) / 255 * weight;
    };

    Picture result{first.width / factor, first.height / factor, {}, first.channels};
    for (int y = 0; y < result.height; ++y) {
        for (int x = 0; x < result.width; ++x) {
            std::array<double, 4> sum{};
            for (int i = 0; i < factor * factor; ++i) {
                add(sum, first, x * factor + i % factor, y * factor + i / factor,
                    (1 - second_share) / (factor * factor));
                add(sum, second, x * factor + i % factor, y * factor + i / factor,
                    second_share / (factor * factor));
            }
            std::transform(sum.begin(), sum.begin() + 3, sum.begin(), linear_to_srgb);
            const double alpha = *std::max_element(sum.begin(), sum.end());
            for (size_t channel = 0; channel < channels; ++channel)
                result.pixels.push_back(static_cast<uint8_t>(
                    std::lround(255 * (channel == 3 ? alpha : sum[channel] / std::max(alpha, 1e-9)))));
        }
    }
    return result;
}

} // namespace mote::exporting
