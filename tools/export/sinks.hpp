#pragma once

#include "export/frame_source.hpp"

// Output formats for rendered frames. A file appears, or replaces an older one, only when it is complete.
namespace mote::exporting {

class Sink {
public:
    virtual ~Sink() = default;
    virtual void add(int index, const Picture& picture) = 0;
    // Completes the output. A sink that is destroyed without this call removes its partial files.
    virtual void finish() {}
};

// Writes one PNG per frame, at frame_path(pattern, index).
std::unique_ptr<Sink> png_sink(const std::string& pattern);
// Replaces the last run of # in the file name with the zero-padded frame number.
std::string frame_path(const std::string& pattern, int index);

// Writes a sprite sheet, and an atlas next to it in TexturePacker's "JSON hash" format.
std::unique_ptr<Sink> sheet_sink(const std::string& path, const ExportSettings& settings, int columns);
std::string atlas_path(const std::string& sheet_path);

std::unique_ptr<Sink> gif_sink(const std::string& path, const ExportSettings& settings);
// Pipes the frames to ffmpeg. The extension of `path` selects the container.
std::unique_ptr<Sink> video_sink(const std::string& path, const ExportSettings& settings);

std::string to_png(const Picture& picture);

} // namespace mote::exporting
