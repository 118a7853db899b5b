#include "export/frame_source.hpp"

#include <algorithm>
#include <cassert>
#include <cmath>

namespace mote::exporting {

FrameSource::FrameSource(cli::LoadedEffect& effect, const ExportSettings& settings)
    : effect_(effect), settings_(settings), playback_(effect.play()),
      camera_(camera_for(effect.program(), static_cast<double>(settings.width) / settings.height,
                         settings.start + (settings.frames - 1) / settings.fps,
                         [&] { return playback_.make_cpu_player(); })),
      renderer_(effect.device()) {
    renderer_.options.is_transparent = settings.is_transparent;
    // A `depth` collider needs a frame before the first step.
    if (effect.program().sweeps_depth)
        renderer_.picture(playback_.player(), camera_, settings.width * settings.supersample,
                          settings.height * settings.supersample);
}

Picture FrameSource::draw(Player& player, int index) {
    player.seek(settings_.start + index / settings_.fps);
    return renderer_.picture(player, camera_, settings_.width * settings_.supersample,
                             settings_.height * settings_.supersample);
}

Picture FrameSource::frame(int index) {
    assert(index >= 0 && index < settings_.frames);
    const Picture current = draw(playback_.player(), index);
    // A loop starts with the frames that would follow its last one, and cross-fades to its own frames over
    // the first half.
    const double next_loop_weight = settings_.loops ? 1 - 2.0 * index / settings_.frames : 0;
    if (next_loop_weight <= 0)
        return settings_.supersample > 1 ? downsample_and_blend(current, current, 0, settings_.supersample)
                                         : current;
    if (!next_loop_)
        next_loop_.emplace(effect_.play());
    return downsample_and_blend(current, draw(next_loop_->player(), index + settings_.frames),
                                next_loop_weight, settings_.supersample);
}

Picture downsample_and_blend(const Picture& first, const Picture& second, double second_weight, int factor) {
    assert(first.width == second.width && first.height == second.height && first.channels == second.channels);
    assert(factor >= 1 && first.width % factor == 0 && first.height % factor == 0);
    const auto channels = static_cast<size_t>(first.channels);
    // Maps an sRGB byte times an alpha byte to the linear value that the pixel shows over black.
    static const std::vector<float> to_linear = [] {
        std::vector<float> table(255 * 255 + 1);
        for (size_t i = 0; i < table.size(); ++i)
            table[i] = static_cast<float>(srgb_to_linear(static_cast<double>(i) / (255 * 255)));
        return table;
    }();
    const auto add = [&](std::array<double, 4>& sum, const Picture& picture, int x, int y, double weight) {
        const uint8_t* const pixel = &picture.pixels[(static_cast<size_t>(y) * picture.width + x) * channels];
        const size_t alpha = channels == 4 ? pixel[3] : 255;
        for (size_t channel = 0; channel < 3; ++channel)
            sum[channel] += to_linear[pixel[channel] * alpha] * weight;
        sum[3] += static_cast<double>(alpha) / 255 * weight;
    };

    Picture result{first.width / factor, first.height / factor, {}, first.channels};
    for (int y = 0; y < result.height; ++y) {
        for (int x = 0; x < result.width; ++x) {
            std::array<double, 4> sum{};
            for (int i = 0; i < factor * factor; ++i) {
                add(sum, first, x * factor + i % factor, y * factor + i / factor,
                    (1 - second_weight) / (factor * factor));
                add(sum, second, x * factor + i % factor, y * factor + i / factor,
                    second_weight / (factor * factor));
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
