#include "cli/commands.hpp"
#include "export/sinks.hpp"
#include "format/files.hpp"
#include "format/limits.hpp"
#include "format/text.hpp"
#include "system/console.hpp"
#include "system/interruption.hpp"

#include <fmt/core.h>

#include <cassert>
#include <charconv>
#include <cmath>

namespace mote::cli {
namespace {

using namespace exporting;

enum class OutputKind { image, sequence, sheet, gif, video };

// Parses two integers that are separated by one of `separators`.
std::optional<std::pair<int, int>> parse_pair(std::string_view text, const char* separators) {
    const auto parse_int = [](std::string_view digits, int& value) {
        const auto [end, error] = std::from_chars(digits.data(), digits.data() + digits.size(), value);
        return error == std::errc() && end == digits.data() + digits.size();
    };
    const size_t at = text.find_first_of(separators);
    std::pair<int, int> pair;
    if (at != std::string_view::npos && parse_int(text.substr(0, at), pair.first) &&
        parse_int(text.substr(at + 1), pair.second))
        return pair;
    return {};
}

OutputKind output_kind(const Arguments& arguments) {
    const ExportOptions& options = arguments.exports;
    const std::string extension = lower_case(path_text(native_path(arguments.output).extension()));
    OutputKind kind = OutputKind::video;
    if (extension == ".png")
        kind = frame_path(arguments.output, 0) != arguments.output ? OutputKind::sequence
               : options.sheet                                     ? OutputKind::sheet
                                                                   : OutputKind::image;
    else if (extension == ".gif")
        kind = OutputKind::gif;
    else if (extension != ".mp4" && extension != ".mov" && extension != ".mkv" && extension != ".webm")
        throw UsageError("give the output a name that ends in .png, .gif, .mp4, .mov, .mkv or .webm");

    if (options.sheet && kind != OutputKind::sheet)
        throw UsageError("--sheet writes a single PNG; name the output like fire.png");
    if (kind == OutputKind::image && (options.duration || options.fps || options.loop))
        throw UsageError("a single PNG holds one frame; for an animation, add --sheet or name the output "
                         "like frame_####.png");
    if (!options.frames.empty() && kind != OutputKind::sequence)
        throw UsageError("--frames needs an image sequence; name the output like frame_####.png");
    return kind;
}

// By default, an animation covers the whole of a one-shot effect, or two seconds of any other effect.
ExportSettings export_settings(const Arguments& arguments, OutputKind kind, LoadedEffect& effect) {
    const Program& program = effect.program();
    constexpr double max_one_shot_seconds = 30, max_frames = 1e6;
    const ExportOptions& options = arguments.exports;
    const bool is_one_shot = kind != OutputKind::image && program.end_time <= max_one_shot_seconds;
    const auto [width, height] = parse_size(arguments.size);
    ExportSettings settings{width,
                            height,
                            is_one_shot ? arguments.time.value_or(0) : effect.start_time(arguments.time),
                            options.fps.value_or(30),
                            1,
                            options.supersample,
                            options.transparent,
                            options.loop};
    const double frames = std::round(
        options.duration.value_or(is_one_shot ? program.end_time - settings.start : 2) * settings.fps);
    if (frames > max_frames)
        throw UsageError(
            fmt::format("the animation would have {} frames, over the limit of {}; lower --duration or --fps",
                        frames, max_frames));
    settings.frames = kind == OutputKind::image || frames < 1 ? 1 : static_cast<int>(frames);
    if (std::max(width, height) * options.supersample > limits::image_side)
        throw UsageError(
            fmt::format("with --supersample, the width or height would be over the limit of {} pixels",
                        limits::image_side));
    return settings;
}

std::pair<int, int> frame_range(const std::string& text, int frames) {
    const auto range = text.empty() ? std::pair(0, frames - 1) : parse_pair(text, ":");
    if (!range || range->first < 0 || range->first > range->second || range->second >= frames)
        throw UsageError(fmt::format("--frames {}: write it as first:last, within the range 0:{}",
                                     in_quotes(text), frames - 1));
    return *range;
}

// A progress bar that appears only on a terminal. The destructor ends its line, even if the export fails.
class ProgressBar {
public:
    explicit ProgressBar(int total) : total_(total), is_visible_(total > 1 && system::is_terminal(stderr)) {
        show(0);
    }
    ~ProgressBar() {
        if (is_visible_)
            std::fputc('\n', stderr);
    }
    ProgressBar(const ProgressBar&) = delete;
    ProgressBar& operator=(const ProgressBar&) = delete;

    void show(int done) const {
        constexpr int width = 30;
        if (is_visible_)
            std::fputs(fmt::format("\r[{:<{}}] {} of {} frames",
                                   std::string(static_cast<size_t>(width * done / total_), '='), width, done,
                                   total_)
                           .c_str(),
                       stderr);
    }

private:
    int total_;
    bool is_visible_;
};

std::unique_ptr<Sink> make_sink(const Arguments& arguments, OutputKind kind, const ExportSettings& settings) {
    const std::string& output = arguments.output;
    const int columns =
        std::min(arguments.exports.columns.value_or(static_cast<int>(std::ceil(std::sqrt(settings.frames)))),
                 settings.frames);
    return kind == OutputKind::sheet   ? sheet_sink(output, settings, columns)
           : kind == OutputKind::gif   ? gif_sink(output, settings)
           : kind == OutputKind::video ? video_sink(output, settings)
                                       : png_sink(output);
}

void export_frames(FrameSource& frame_source, Sink& sink, int first, int last) {
    assert(first <= last);
    const ProgressBar progress(last - first + 1);
    for (int index = first; index <= last && !system::is_interrupted(); ++index) {
        sink.add(index, frame_source.frame(index));
        progress.show(index - first + 1);
    }
    if (!system::is_interrupted())
        sink.finish();
}

} // namespace

std::pair<int, int> parse_size(const std::string& text) {
    const auto size = parse_pair(text, "xX");
    if (!size || std::min(size->first, size->second) < 1 ||
        std::max(size->first, size->second) > limits::image_side)
        throw UsageError(
            fmt::format("--size {}: write it like 960x540, with a width and height from 1 to the limit of {}",
                        in_quotes(text), limits::image_side));
    return *size;
}

int render(const Arguments& arguments) {
    const OutputKind kind = output_kind(arguments);
    LoadedEffect effect(arguments.file, arguments.play);
    const ExportSettings settings = export_settings(arguments, kind, effect);
    const auto [first, last] = frame_range(arguments.exports.frames, settings.frames);

    const std::string& output = arguments.output;
    const auto refuse_if_input = [&](const std::string& path) {
        for (const std::string& source : effect.files())
            if (std::error_code ignored; equivalent(native_path(source), native_path(path), ignored))
                throw UsageError(
                    fmt::format("{} is an input of the effect; choose another output", in_quotes(path)));
    };
    for (int index = first; index <= (kind == OutputKind::sequence ? last : first); ++index)
        refuse_if_input(kind == OutputKind::sequence ? frame_path(output, index) : output);
    if (kind == OutputKind::sheet)
        refuse_if_input(atlas_path(output));

    FrameSource frame_source(effect, settings);
    // Let the current frame finish on Ctrl+C, so that partly written files can be removed.
    system::defer_interruptions();
    try {
        export_frames(frame_source, *make_sink(arguments, kind, settings), first, last);
    } catch (const std::runtime_error&) {
        system::end_if_interrupted(); // Ctrl+C also ends ffmpeg, which must not be reported as its error.
        throw;
    }
    system::end_if_interrupted();
    return success;
}

} // namespace mote::cli
