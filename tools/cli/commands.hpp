#pragma once

#include "cli/playback.hpp"

// Each returns the exit status, or throws WrongCall, FaultyEffect or Unsupported.
namespace mote::cli {

struct Arguments {
    std::string file;
    std::vector<std::string> paths;
    std::string output;
    std::optional<double> time;
    std::string size = "960x540";
    std::string format = "text";
    std::string emit;
    bool strict = false;
    PlayOptions play;
};

int view(const Arguments& arguments);
int validate(const Arguments& arguments);
int render(const Arguments& arguments);
int dump(const Arguments& arguments);
int inspect(const Arguments& arguments);
int bench(const Arguments& arguments);

// A width and a height, from the likes of 960x540.
std::pair<int, int> parse_size(const std::string& text);

} // namespace mote::cli
