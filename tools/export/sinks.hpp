#pragma once

#include "export/shot.hpp"

// Where frames go. No file appears, and no older one is touched, until it is whole.
namespace mote::exporting {

class Sink {
public:
    virtual ~Sink() = default;
    virtual void add(int index, const Picture& picture) = 0;
    virtual void finish() {}
};

// A PNG for each frame. The last run of # in the file's name becomes the frame's number.
std::unique_ptr<Sink> png_sink(const std::string& pattern);
std::string numbered(const std::string& pattern, int index);

// One PNG of all frames, and an atlas beside it in TexturePacker's "JSON hash" form.
std::unique_ptr<Sink> sheet_sink(const std::string& path, const ShotSettings& settings, int columns);
std::string atlas_path(const std::string& sheet_path);

std::unique_ptr<Sink> gif_sink(const std::string& path, const ShotSettings& settings);
std::unique_ptr<Sink> video_sink(const std::string& path, const ShotSettings& settings); // Through ffmpeg.

std::string to_png(const Picture& picture);

} // namespace mote::exporting
