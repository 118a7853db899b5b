#pragma once

#include "cli/loaded_effect.hpp"

// The subcommands of `mote` and their parsed arguments. main.cpp has the help text of each option.
namespace mote::cli {

struct ExportOptions {
    std::optional<double> duration; // Seconds.
    std::optional<double> fps;
    std::string frames; // FIRST:LAST, or empty for all.
    std::optional<int> columns;
    int supersample = 1;
    bool sheet = false, transparent = false, loop = false;
};

struct ImportOptions {
    std::vector<std::string> textures;
    double pixels_per_metre = 100;
    bool force = false;
};

struct ValidateOptions {
    std::vector<std::string> allowed; // Codes of the warnings to suppress.
    std::optional<uint64_t> max_particles, max_bytes, max_lights, max_pixel_instructions;
    std::optional<double> simulated_seconds;
    std::string color = "auto";
    std::string tool_version;
};

struct Arguments {
    std::string file;
    std::vector<std::string> paths;
    std::string output;
    std::optional<double> time; // Seconds.
    std::string size = "1280x720";
    std::string format = "text";
    std::string emit, from;
    std::string target;
    bool strict = false, events = false;
    ValidateOptions validation;
    PlayOptions play;
    ExportOptions exports;
    ImportOptions imports;
};

// Each command returns its exit status, or throws UsageError, InvalidEffect or Unsupported.
int view(const Arguments& arguments);
int create(const Arguments& arguments); // `mote new`
int import_effects(const Arguments& arguments);
int validate(const Arguments& arguments);
int schema(const Arguments& arguments);
int render(const Arguments& arguments);
int dump(const Arguments& arguments);
int inspect(const Arguments& arguments);
int shaders(const Arguments& arguments);
int bench(const Arguments& arguments);

// Parses a width and a height such as 960x540. Throws UsageError.
std::pair<int, int> parse_size(const std::string& text);

} // namespace mote::cli
