#include "assets/image.hpp"
#include "export/sinks.hpp"
#include "format/files.hpp"
#include "format/json.hpp"
#include "format/limits.hpp"
#include "format/text.hpp"

#include <fmt/core.h>

#include <cassert>

namespace mote::exporting {
namespace {

class PngSink final : public Sink {
public:
    explicit PngSink(std::string pattern) : pattern_(std::move(pattern)) {}
    void add(int index, const Picture& picture) override {
        write_file(frame_path(pattern_, index), to_png(picture));
    }

private:
    std::string pattern_;
};

class SheetSink final : public Sink {
public:
    SheetSink(std::string path, const ExportSettings& settings, int columns)
        : path_(std::move(path)), image_(path_), atlas_(atlas_path(path_)), settings_(settings),
          columns_(columns) {
        const int64_t width = int64_t{columns} * settings.width,
                      height = int64_t{(settings.frames + columns - 1) / columns} * settings.height;
        if (std::max(width, height) > limits::image_side)
            throw cli::UsageError(fmt::format("the sheet would be {} x {} pixels, over the limit of {} a "
                                              "side; lower --size, --fps or --duration",
                                              width, height, limits::image_side));
        sheet_ = {static_cast<int>(width), static_cast<int>(height), {}, settings.is_transparent ? 4 : 3};
        sheet_.pixels.resize(static_cast<size_t>(width * height * sheet_.channels));
        image_.write(""); // Reports an unwritable path before any frame is rendered.
    }

    void add(int index, const Picture& picture) override {
        assert(index >= 0 && index < settings_.frames);
        assert(picture.width == settings_.width && picture.height == settings_.height &&
               picture.channels == sheet_.channels);
        const int x = index % columns_ * picture.width, y = index / columns_ * picture.height;
        const ptrdiff_t row_bytes = ptrdiff_t{picture.width} * picture.channels;
        for (ptrdiff_t row = 0; row < picture.height; ++row)
            std::copy_n(picture.pixels.begin() + row * row_bytes, row_bytes,
                        sheet_.pixels.begin() + ((y + row) * sheet_.width + x) * sheet_.channels);

        names_.push_back(json_string(fmt::format("{}_{:04}", path_text(native_path(path_).stem()), index)));
        frames_.push_back(fmt::format(
            R"(    {0}: {{"frame": {{"x": {1}, "y": {2}, "w": {3}, "h": {4}}}, "rotated": false, "trimmed": false, )"
            R"("spriteSourceSize": {{"x": 0, "y": 0, "w": {3}, "h": {4}}}, "sourceSize": {{"w": {3}, "h": {4}}}, "duration": {5:.0f}}})",
            names_.back(), x, y, picture.width, picture.height, 1000 / settings_.fps));
    }

    void finish() override {
        image_.write(to_png(sheet_));
        atlas_.write(fmt::format(
            "{{\n  \"frames\": {{\n{}\n  }},\n  \"animations\": {{{}: [{}]}},\n"
            R"(  "meta": {{"app": "Mote", "image": {}, "format": "{}", "size": {{"w": {}, "h": {}}}, "scale": "1", "fps": {}}})"
            "\n}}\n",
            join(frames_, ",\n"), json_string(path_text(native_path(path_).stem())), join(names_),
            json_string(path_text(native_path(path_).filename())),
            sheet_.channels == 4 ? "RGBA8888" : "RGB888", sheet_.width, sheet_.height, settings_.fps));
        image_.commit();
        atlas_.commit();
    }

private:
    std::string path_;
    PendingFile image_, atlas_;
    ExportSettings settings_;
    int columns_;
    Picture sheet_;
    std::vector<std::string> names_, frames_;
};

} // namespace

std::string to_png(const Picture& picture) {
    return encode_png(picture.width, picture.height, picture.channels, picture.pixels.data());
}

std::string frame_path(const std::string& pattern, int index) {
    if (path_text(native_path(pattern).filename()).find('#') == std::string::npos)
        return pattern;
    const size_t last = pattern.rfind('#');
    const size_t first = pattern.find_last_not_of('#', last) + 1;
    return fmt::format("{}{:0{}}{}", pattern.substr(0, first), index, last + 1 - first,
                       pattern.substr(last + 1));
}

// A plain .json extension would often collide with the effect file.
std::string atlas_path(const std::string& sheet_path) {
    return path_text(native_path(sheet_path).replace_extension(".atlas.json"));
}

std::unique_ptr<Sink> png_sink(const std::string& pattern) { return std::make_unique<PngSink>(pattern); }

std::unique_ptr<Sink> sheet_sink(const std::string& path, const ExportSettings& settings, int columns) {
    return std::make_unique<SheetSink>(path, settings, columns);
}

} // namespace mote::exporting
