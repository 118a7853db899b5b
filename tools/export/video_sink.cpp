#include "export/sinks.hpp"
#include "format/files.hpp"
#include "format/text.hpp"
#include "system/child_process.hpp"

#include <fmt/core.h>

namespace mote::exporting {
namespace {

std::vector<std::string> ffmpeg_command(const std::filesystem::path& output, const ExportSettings& settings) {
    const std::string extension = lower_case(path_text(output.extension()));
    if (settings.is_transparent && extension != ".mov" && extension != ".webm")
        throw cli::UsageError("this kind of video has no alpha; use .mov or .webm with --transparent");
    std::vector<std::string> command{"ffmpeg",
                                     "-loglevel",
                                     "error",
                                     "-y",
                                     "-f",
                                     "rawvideo",
                                     "-pixel_format",
                                     settings.is_transparent ? "rgba" : "rgb24",
                                     "-video_size",
                                     fmt::format("{}x{}", settings.width, settings.height),
                                     "-framerate",
                                     fmt::format("{}", settings.fps),
                                     "-i",
                                     "-"};
    // The frames are sRGB, which has the primaries of BT.709 and the transfer function of IEC 61966-2-1. Both
    // the frames and the encoder are tagged, because versions of ffmpeg differ in which of them they read.
    std::string filters = "setparams=color_primaries=bt709:color_trc=iec61966-2-1";
    command.insert(command.end(), {"-color_primaries", "bt709", "-color_trc", "iec61966-2-1"});
    if (settings.is_transparent && extension == ".mov") {
        command.insert(command.end(), {"-c:v", "qtrle"});
    } else {
        // Players expect limited-range BT.709 with 4:2:0 chroma, which needs an even width and height.
        filters = "pad=ceil(iw/2)*2:ceil(ih/2)*2:color=black@0,scale=out_color_matrix=bt709," + filters;
        command.insert(command.end(), {"-colorspace", "bt709", "-color_range", "tv", "-crf", "18", "-pix_fmt",
                                       settings.is_transparent ? "yuva420p" : "yuv420p"});
    }
    command.insert(command.end(), {"-vf", filters});
    // The prefix stops ffmpeg from reading the name as an option or a protocol.
    command.push_back("file:" + path_text(output));
    return command;
}

class VideoSink final : public Sink {
public:
    VideoSink(const std::string& path, const ExportSettings& settings) : file_(path) {
        const std::vector<std::string> command = ffmpeg_command(file_.partial_path(), settings);
        file_.write("");
        try {
            ffmpeg_.emplace(command);
        } catch (const std::system_error& error) {
            throw Unsupported(
                fmt::format("video needs ffmpeg on the PATH ({}). Install it, or export a .gif or a "
                            "sequence such as frame_####.png",
                            error.code().message()));
        }
    }

    void add(int /*index*/, const Picture& picture) override {
        if (!ffmpeg_->write(picture.pixels))
            throw Unsupported("ffmpeg stopped before the video was done");
    }

    void finish() override {
        if (!ffmpeg_->finish())
            throw Unsupported("ffmpeg could not write the video");
        file_.commit();
    }

private:
    PendingFile file_;
    // Declared last, so that ffmpeg exits before the file is removed.
    std::optional<system::ChildProcess> ffmpeg_;
};

} // namespace

std::unique_ptr<Sink> video_sink(const std::string& path, const ExportSettings& settings) {
    return std::make_unique<VideoSink>(path, settings);
}

} // namespace mote::exporting
