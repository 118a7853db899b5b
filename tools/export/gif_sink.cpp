#include "export/sinks.hpp"
#include "format/files.hpp"

#include <gif_lib.h>

#include <algorithm>
#include <cmath>
#include <unordered_map>

namespace mote::exporting {
namespace {

constexpr int transparent_index = 255; // Palette entries 0 to 254 are colours.

struct IndexedImage {
    std::array<GifColorType, 256> palette{};
    std::vector<GifByteType> pixels;
};

void check(int status) {
    if (status != GIF_OK)
        throw std::runtime_error("cannot encode the GIF");
}

using Rgb = std::array<int, 3>;

// Finds the nearest palette entry. Results are cached, because a picture repeats its colours.
class PaletteMatcher {
public:
    explicit PaletteMatcher(const IndexedImage& indexed) : palette_(indexed.palette) {}

    GifByteType operator()(const Rgb& color) {
        const auto [cached, is_new] = cache_.try_emplace(color[0] << 16 | color[1] << 8 | color[2]);
        for (int i = 1; is_new && i < transparent_index; ++i)
            if (distance(i, color) < distance(cached->second, color))
                cached->second = static_cast<GifByteType>(i);
        return cached->second;
    }

    int distance(int index, const Rgb& color) const {
        const GifColorType& entry = palette_[static_cast<size_t>(index)];
        const Rgb d{entry.Red - color[0], entry.Green - color[1], entry.Blue - color[2]};
        return d[0] * d[0] + d[1] * d[1] + d[2] * d[2];
    }

private:
    std::array<GifColorType, 256> palette_;
    std::unordered_map<int, GifByteType> cache_;
};

IndexedImage quantise(const Picture& picture) {
    const size_t count = picture.pixels.size() / static_cast<size_t>(picture.channels);
    const auto is_transparent = [&](size_t i) {
        return picture.channels == 4 && picture.pixels[4 * i + 3] < 128;
    };
    // Transparent pixels count as black, so that they use up no palette entries.
    std::array<std::vector<GifByteType>, 3> channels;
    for (size_t i = 0; i < count; ++i)
        for (size_t channel = 0; channel < 3; ++channel)
            channels[channel].push_back(is_transparent(i) ? 0
                                                          : picture.pixels[i * picture.channels + channel]);
    const auto color_at = [&](size_t i) { return Rgb{channels[0][i], channels[1][i], channels[2][i]}; };
    IndexedImage indexed{{}, std::vector<GifByteType>(count)};
    int colors = transparent_index;
    check(GifQuantizeBuffer(picture.width, picture.height, &colors, channels[0].data(), channels[1].data(),
                            channels[2].data(), indexed.pixels.data(), indexed.palette.data()));

    // giflib's median cut (Heckbert, "Color Image Quantization for Frame Buffer Display", 1982) uses only
    // five bits per channel. Two iterations of k-means (Lloyd's algorithm) refine the palette to eight.
    for (int iteration = 0; iteration < 2; ++iteration) {
        std::array<std::array<size_t, 4>, 256> sums{};
        for (size_t i = 0; i < count; ++i)
            for (size_t channel = 0; channel < 4; ++channel)
                sums[indexed.pixels[i]][channel] += channel < 3 ? channels[channel][i] : 1;
        for (size_t i = 0; i < sums.size(); ++i) {
            const auto mean = [&](size_t channel) {
                return static_cast<GifByteType>((sums[i][channel] + sums[i][3] / 2) /
                                                std::max<size_t>(sums[i][3], 1));
            };
            indexed.palette[i] = {mean(0), mean(1), mean(2)};
        }
        PaletteMatcher closest(indexed);
        for (size_t i = 0; i < count; ++i)
            indexed.pixels[i] = closest(color_at(i));
    }

    // Ordered dithering with a 4 x 4 Bayer matrix: each pixel is offset by a multiple of its quantisation
    // error. Unlike error diffusion, the pattern does not flicker between frames.
    constexpr std::array<int, 16> bayer{0, 8, 2, 10, 12, 4, 14, 6, 3, 11, 1, 9, 15, 7, 13, 5};
    PaletteMatcher closest(indexed);
    for (size_t i = 0; i < count; ++i) {
        const GifColorType& entry = indexed.palette[indexed.pixels[i]];
        const Rgb quantised{entry.Red, entry.Green, entry.Blue};
        const int threshold = bayer[i / picture.width % 4 * 4 + i % picture.width % 4];
        Rgb color = color_at(i);
        for (size_t channel = 0; channel < 3; ++channel)
            color[channel] = std::clamp(color[channel] + (color[channel] - quantised[channel]) *
                                                             std::max(threshold - 7, 0) / 3,
                                        0, 255);
        indexed.pixels[i] = is_transparent(i) ? transparent_index : closest(color);
    }
    return indexed;
}

class GifSink final : public Sink {
public:
    GifSink(const std::string& path, const ExportSettings& settings)
        : file_(path), fps_(settings.fps), gif_(EGifOpen(&bytes_, append, nullptr), close) {
        check(gif_ ? GIF_OK : GIF_ERROR);
        EGifSetGifVersion(gif_.get(), true);
        check(EGifPutScreenDesc(gif_.get(), settings.width, settings.height, 8, 0, nullptr));
        constexpr std::array<GifByteType, 3> loop_forever{1, 0, 0};
        check(EGifPutExtensionLeader(gif_.get(), APPLICATION_EXT_FUNC_CODE));
        check(EGifPutExtensionBlock(gif_.get(), 11, "NETSCAPE2.0"));
        check(EGifPutExtensionBlock(gif_.get(), loop_forever.size(), loop_forever.data()));
        check(EGifPutExtensionTrailer(gif_.get()));
        file_.write("");
    }

    void add(int index, const Picture& picture) override {
        // GIF delays are whole hundredths of a second. Rounding the cumulative time prevents drift.
        const auto delay =
            static_cast<int>(std::lround((index + 1) * 100 / fps_) - std::lround(index * 100 / fps_));
        const GraphicsControlBlock control{DISPOSE_BACKGROUND, false, delay,
                                           picture.channels == 4 ? transparent_index : NO_TRANSPARENT_COLOR};
        std::array<GifByteType, 4> extension{};
        check(EGifPutExtension(gif_.get(), GRAPHICS_EXT_FUNC_CODE,
                               static_cast<int>(EGifGCBToExtension(&control, extension.data())),
                               extension.data()));

        IndexedImage indexed = quantise(picture);
        const ColorMapObject colors{256, 8, false, indexed.palette.data()};
        check(EGifPutImageDesc(gif_.get(), 0, 0, picture.width, picture.height, false, &colors));
        check(EGifPutLine(gif_.get(), indexed.pixels.data(), static_cast<int>(indexed.pixels.size())));
        file_.write(bytes_);
        bytes_.clear();
    }

    void finish() override {
        gif_.reset();
        file_.write(bytes_);
        file_.commit();
    }

private:
    static int append(GifFileType* gif, const GifByteType* data, int size) {
        static_cast<std::string*>(gif->UserData)->append(data, data + size);
        return size;
    }
    static void close(GifFileType* gif) { EGifCloseFile(gif, nullptr); }

    PendingFile file_;
    double fps_;
    std::string bytes_;
    std::unique_ptr<GifFileType, void (*)(GifFileType*)> gif_;
};

} // namespace

std::unique_ptr<Sink> gif_sink(const std::string& path, const ExportSettings& settings) {
    // Browsers lengthen any frame delay under 0.02 s.
    if (settings.fps > 50)
        throw cli::UsageError("a GIF plays at most 50 frames a second; lower --fps");
    return std::make_unique<GifSink>(path, settings);
}

} // namespace mote::exporting
