#include "export/sinks.hpp"
#include "format/files.hpp"

#include <gif_lib.h>

#include <algorithm>
#include <cmath>
#include <unordered_map>

namespace mote::exporting {
namespace {

constexpr int clear_index = 255; // The rest of the palette is colours.

struct Indexed {
    std::array<GifColorType, 256> palette{};
    std::vector<GifByteType> pixels;
};

void check(int status) {
    if (status != GIF_OK)
        throw std::runtime_error("cannot encode the GIF");
}

using Rgb = std::array<int, 3>;

// The closest colour of a palette. It remembers its answers, since a picture repeats its colours.
class Matcher {
public:
    explicit Matcher(const Indexed& indexed) : palette_(indexed.palette) {}

    GifByteType operator()(const Rgb& color) {
        const auto [known, is_new] = known_.try_emplace(color[0] << 16 | color[1] << 8 | color[2]);
        for (int i = 1; is_new && i < clear_index; ++i)
            if (distance(i, color) < distance(known->second, color))
                known->second = static_cast<GifByteType>(i);
        return known->second;
    }

    int distance(int index, const Rgb& color) const {
        const GifColorType& entry = palette_[static_cast<size_t>(index)];
        const Rgb d{entry.Red - color[0], entry.Green - color[1], entry.Blue - color[2]};
        return d[0] * d[0] + d[1] * d[1] + d[2] * d[2];
    }

private:
    std::array<GifColorType, 256> palette_;
    std::unordered_map<int, GifByteType> known_;
};

Indexed quantise(const Picture& picture) {
    const size_t count = picture.pixels.size() / static_cast<size_t>(picture.channels);
    const auto is_clear = [&](size_t i) { return picture.channels == 4 && picture.pixels[4 * i + 3] < 128; };
    std::array<std::vector<GifByteType>, 3>
        planes; // What is clear is black here, to leave the palette to the rest.
    for (size_t i = 0; i < count; ++i)
        for (size_t channel = 0; channel < 3; ++channel)
            planes[channel].push_back(is_clear(i) ? 0 : picture.pixels[i * picture.channels + channel]);
    const auto color_at = [&](size_t i) { return Rgb{planes[0][i], planes[1][i], planes[2][i]}; };
    Indexed indexed{{}, std::vector<GifByteType>(count)};
    int colors = clear_index;
    check(GifQuantizeBuffer(picture.width, picture.height, &colors, planes[0].data(), planes[1].data(),
                            planes[2].data(), indexed.pixels.data(), indexed.palette.data()));

    // giflib's median cut sees only five bits of a channel. Two rounds of k-means give the rest back.
    for (int round = 0; round < 2; ++round) {
        std::array<std::array<size_t, 4>, 256> sums{};
        for (size_t i = 0; i < count; ++i)
            for (size_t channel = 0; channel < 4; ++channel)
                sums[indexed.pixels[i]][channel] += channel < 3 ? planes[channel][i] : 1;
        for (size_t i = 0; i < sums.size(); ++i) {
            const auto mean = [&](size_t channel) {
                return static_cast<GifByteType>((sums[i][channel] + sums[i][3] / 2) /
                                                std::max<size_t>(sums[i][3], 1));
            };
            indexed.palette[i] = {mean(0), mean(1), mean(2)};
        }
        Matcher closest(indexed);
        for (size_t i = 0; i < count; ++i)
            indexed.pixels[i] = closest(color_at(i));
    }

    // Each pixel is pushed beyond its colour by a share of what its entry misses. An ordered dither, unlike
    // error diffusion, stays still from frame to frame.
    constexpr std::array<int, 16> bayer{0, 8, 2, 10, 12, 4, 14, 6, 3, 11, 1, 9, 15, 7, 13, 5};
    Matcher closest(indexed);
    for (size_t i = 0; i < count; ++i) {
        const GifColorType& entry = indexed.palette[indexed.pixels[i]];
        const Rgb shown{entry.Red, entry.Green, entry.Blue};
        const int share = bayer[i / picture.width % 4 * 4 + i % picture.width % 4];
        Rgb color = color_at(i);
        for (size_t channel = 0; channel < 3; ++channel)
            color[channel] = std::clamp(
                color[channel] + (color[channel] - shown[channel]) * std::max(share - 7, 0) / 3, 0, 255);
        indexed.pixels[i] = is_clear(i) ? clear_index : closest(color);
    }
    return indexed;
}

class GifSink final : public Sink {
public:
    GifSink(const std::string& path, const ShotSettings& settings)
        : file_(path), fps_(settings.fps), gif_(EGifOpen(&bytes_, append, nullptr), close) {
        check(gif_ ? GIF_OK : GIF_ERROR);
        EGifSetGifVersion(gif_.get(), true);
        check(EGifPutScreenDesc(gif_.get(), settings.width, settings.height, 8, 0, nullptr));
        constexpr std::array<GifByteType, 3> for_ever{1, 0, 0};
        check(EGifPutExtensionLeader(gif_.get(), APPLICATION_EXT_FUNC_CODE));
        check(EGifPutExtensionBlock(gif_.get(), 11, "NETSCAPE2.0"));
        check(EGifPutExtensionBlock(gif_.get(), for_ever.size(), for_ever.data()));
        check(EGifPutExtensionTrailer(gif_.get()));
        file_.write("");
    }

    void add(int index, const Picture& picture) override {
        // Delays are whole hundredths of a second; rounding the sum keeps the pace.
        const auto delay =
            static_cast<int>(std::lround((index + 1) * 100 / fps_) - std::lround(index * 100 / fps_));
        const GraphicsControlBlock control{DISPOSE_BACKGROUND, false, delay,
                                           picture.channels == 4 ? clear_index : NO_TRANSPARENT_COLOR};
        std::array<GifByteType, 4> extension{};
        check(EGifPutExtension(gif_.get(), GRAPHICS_EXT_FUNC_CODE,
                               static_cast<int>(EGifGCBToExtension(&control, extension.data())),
                               extension.data()));

        Indexed indexed = quantise(picture);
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

std::unique_ptr<Sink> gif_sink(const std::string& path, const ShotSettings& settings) {
    // Browsers slow down any frame shorter than two hundredths.
    if (settings.fps > 50)
        throw cli::UsageError("a GIF plays at most 50 frames a second; lower --fps");
    return std::make_unique<GifSink>(path, settings);
}

} // namespace mote::exporting
