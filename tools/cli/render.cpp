#include "cli/commands.hpp"
#include "export/sinks.hpp"
#include "format/files.hpp"
#include "format/limits.hpp"
#include "format/text.hpp"
#include "system/console.hpp"
#include "system/interruption.hpp"

#include <fmt/core.h>

#include <charconv>
#include <cmath>

namespace mote::cli {
namespace {

using namespace exporting;

enum class Kind { picture, sequence, sheet, gif, video };

// Two whole numbers with one of the separators between.
std::optional<std::pair<int, int>> parse_pair(std::string_view text, const char* separators) {
    const auto whole = [](std::string_view digits, int& value) {
        const auto [end, error] = std::from_chars(digits.data(), digits.data() + digits.size(), value);
        return error == std::errc() && end == digits.data() + digits.size();
    };
    const size_t at = text.find_first_of(separators);
    std::pair<int, int> pair;
    if (at != std::string_view::npos && whole(text.substr(0, at), pair.first) &&
        whole(text.substr(at + 1), pair.second))
        return pair;
    return {};
}

Kind kind_of(const Arguments& arguments) {
    const ExportOptions& options = arguments.exports;
    const std::string extension = lower_case(path_text(native_path(arguments.output).extension()));
    Kind kind = Kind::video;
    if (extension == ".png")
        kind = frame_path(arguments.output, 0) != arguments.output ? Kind::sequence
               : options.sheet                                     ? Kind::sheet
                                                                   : Kind::picture;
    else if (extension == ".gif")
        kind = Kind::gif;
    else if (extension != ".mp4" && extension != ".mov" && extension != ".mkv" && extension != ".webm")
        throw UsageError("give the output a name that ends in .png, .gif, .mp4, .mov, .mkv or .webm");

    if (options.sheet && kind != Kind::sheet)
        throw UsageError("a sheet is one PNG; name the output like fire.png");
    if (kind == Kind::picture && (options.duration || options.fps || options.loop))
        throw UsageError(
            "one PNG is one frame; for more, add --sheet, or name the output like frame_####.png");
    if (!options.frames.empty() && kind != Kind::sequence)
        throw UsageError("--frames is for a sequence; name the output like frame_####.png");
    return kind;
}

// An effect that ends is shown whole, and one that goes on for two seconds of its full flow.
ExportSettings settings_of(const Arguments& arguments, Kind kind, const Program& program) {
    constexpr double longest_shown_whole = 30, most_frames = 1e6;
    const ExportOptions& options = arguments.exports;
    const bool ends = kind != Kind::picture && program.end_time <= longest_shown_whole;
    const auto [width, height] = parse_size(arguments.size);
    ExportSettings settings{width,
                            height,
                            arguments.time.value_or(ends ? 0 : showcase_time(program)),
                            options.fps.value_or(30),
                            1,
                            options.supersample,
                            options.transparent,
                            options.loop};
    const double frames =
        std::round(options.duration.value_or(ends ? program.end_time - settings.start : 2) * settings.fps);
    if (frames > most_frames)
        throw UsageError(fmt::format("that is {} frames, over the limit of {}; lower --duration or --fps",
                                     frames, most_frames));
    settings.frames = kind == Kind::picture || frames < 1 ? 1 : static_cast<int>(frames);
    if (std::max(width, height) * options.supersample > limits::image_side)
        throw UsageError(fmt::format("with --supersample, a side would be over the limit of {} pixels",
                                     limits::image_side));
    return settings;
}

std::pair<int, int> frame_range(const std::string& text, int frames) {
    const auto range = text.empty() ? std::pair(0, frames - 1) : parse_pair(text, ":");
    if (!range || range->first < 0 || range->first > range->second || range->second >= frames)
        throw UsageError(fmt::format("--frames {}: write it as first:last, within this run's 0:{}",
                                     in_quotes(text), frames - 1));
    return *range;
}

// Shown only on a terminal. However the export ends, what is printed next starts on a line of its own.
class ProgressBar {
public:
    explicit ProgressBar(int total) : total_(total), is_shown_(total > 1 && system::is_terminal(stderr)) {
        show(0);
    }
    ~ProgressBar() {
        if (is_shown_)
            std::fputc('\n', stderr);
    }
    ProgressBar(const ProgressBar&) = delete;
    ProgressBar& operator=(const ProgressBar&) = delete;

    void show(int done) const {
        constexpr int width = 30;
        if (is_shown_)
            std::fputs(fmt::format("\r[{:<{}}] {} of {} frames",
                                   std::string(static_cast<size_t>(width * done / total_), '='), width, done,
                                   total_)
                           .c_str(),
                       stderr);
    }

private:
    int total_;
    bool is_shown_;
};

std::unique_ptr<Sink> sink_for(const Arguments& arguments, Kind kind, const ExportSettings& settings) {
    const std::string& output = arguments.output;
    const int columns =
        std::min(arguments.exports.columns.value_or(static_cast<int>(std::ceil(std::sqrt(settings.frames)))),
                 settings.frames);
    return kind == Kind::sheet   ? sheet_sink(output, settings, columns)
           : kind == Kind::gif   ? gif_sink(output, settings)
           : kind == Kind::video ? video_sink(output, settings)
                                 : png_sink(output);
}

void export_frames(FrameSource& frame_source, Sink& sink, int first, int last) {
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
        throw UsageError(fmt::format("--size {}: write it like 960x540, with sides from 1 to the limit of {}",
                                     in_quotes(text), limits::image_side));
    return *size;
}

int render(const Arguments& arguments) {
    const Kind kind = kind_of(arguments);
    LoadedEffect effect(arguments.file, arguments.play);
    const ExportSettings settings = settings_of(arguments, kind, effect.program());
    const auto [first, last] = frame_range(arguments.exports.frames, settings.frames);

    const std::string& output = arguments.output;
    const auto spare_sources = [&](const std::string& path) {
        for (const std::string& source : effect.files())
            if (std::error_code ignored; equivalent(native_path(source), native_path(path), ignored))
                throw UsageError(
                    fmt::format("the effect itself uses {}; choose another output", in_quotes(path)));
    };
    for (int index = first; index <= (kind == Kind::sequence ? last : first); ++index)
        spare_sources(kind == Kind::sequence ? frame_path(output, index) : output);
    if (kind == Kind::sheet)
        spare_sources(atlas_path(output));

    effect.require_context();
    FrameSource frame_source(effect, settings);
    // The frame under way is finished, so that whatever is half written can be removed.
    system::defer_interruptions();
    try {
        export_frames(frame_source, *sink_for(arguments, kind, settings), first, last);
    } catch (const std::runtime_error&) {
        system::end_if_interrupted(); // Ctrl+C reaches ffmpeg too, which is no fault of its own.
        throw;
    }
    system::end_if_interrupted();
    return success;
}

} // namespace mote::cli
