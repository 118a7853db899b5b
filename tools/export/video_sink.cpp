#include "export/sinks.hpp"
#include "format/files.hpp"
#include "format/text.hpp"

#include <fmt/core.h>

#include <spawn.h>
#include <sys/wait.h>
#include <unistd.h>

#include <csignal>
#include <utility>

namespace mote::exporting {
namespace {

std::vector<std::string> ffmpeg_call(const std::filesystem::path& output, const ShotSettings& settings) {
    const std::string extension = lower_case(path_text(output.extension()));
    if (settings.is_transparent && extension != ".mov" && extension != ".webm")
        throw cli::WrongCall("this kind of video has no alpha; use .mov or .webm with --transparent");
    std::vector<std::string> call{"ffmpeg",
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
    if (settings.is_transparent && extension == ".mov")
        call.insert(call.end(), {"-c:v", "qtrle"});
    else // Players expect BT.709 in 4:2:0, which needs even sides.
        call.insert(call.end(),
                    {"-vf", "pad=ceil(iw/2)*2:ceil(ih/2)*2,scale=out_color_matrix=bt709", "-colorspace",
                     "bt709", "-crf", "18", "-pix_fmt", settings.is_transparent ? "yuva420p" : "yuv420p"});
    call.push_back("file:" + path_text(output)); // So that no name is taken for an option or a protocol.
    return call;
}

class VideoSink final : public Sink {
public:
    VideoSink(const std::string& path, const ShotSettings& settings) : file_(path) {
        std::vector<std::string> call = ffmpeg_call(file_.partial_path(), settings);
        std::vector<char*> arguments(call.size() + 1);
        std::transform(call.begin(), call.end(), arguments.begin(),
                       [](std::string& argument) { return argument.data(); });
        file_.write("");

        std::array<int, 2> ends{};
        if (pipe(ends.data()) != 0)
            throw std::system_error(errno, std::generic_category(), "cannot make a pipe to ffmpeg");
        posix_spawn_file_actions_t actions;
        posix_spawn_file_actions_init(&actions);
        posix_spawn_file_actions_adddup2(&actions, ends[0], STDIN_FILENO);
        posix_spawn_file_actions_addclose(&actions, ends[1]);
        const int error = posix_spawnp(&process_, "ffmpeg", &actions, nullptr, arguments.data(), environ);
        posix_spawn_file_actions_destroy(&actions);
        close(ends[0]);
        pipe_ = ends[1];
        if (error != 0) {
            close(pipe_);
            throw Unsupported("video needs ffmpeg on the PATH. Install it, or export a .gif or a sequence "
                              "such as frame_####.png");
        }
        std::signal(SIGPIPE, SIG_IGN); // If ffmpeg gives up, the write fails instead.
    }

    ~VideoSink() override {
        if (process_ != 0) {
            kill(process_, SIGKILL);
            end();
        }
    }
    VideoSink(const VideoSink&) = delete;
    VideoSink& operator=(const VideoSink&) = delete;

    void add(int /*index*/, const Picture& picture) override {
        for (size_t done = 0; done < picture.pixels.size();) {
            const ssize_t written = write(pipe_, &picture.pixels[done], picture.pixels.size() - done);
            if (written < 0 && errno != EINTR)
                throw Unsupported("ffmpeg stopped before the video was done");
            done += static_cast<size_t>(std::max<ssize_t>(written, 0));
        }
    }

    void finish() override {
        if (!end())
            throw Unsupported("ffmpeg could not write the video");
        file_.commit();
    }

private:
    bool end() {
        close(pipe_);
        int status = 0;
        return waitpid(std::exchange(process_, 0), &status, 0) > 0 && WIFEXITED(status) &&
               WEXITSTATUS(status) == 0;
    }

    PendingFile file_;
    pid_t process_ = 0;
    int pipe_ = -1;
};

} // namespace

std::unique_ptr<Sink> video_sink(const std::string& path, const ShotSettings& settings) {
    return std::make_unique<VideoSink>(path, settings);
}

} // namespace mote::exporting
