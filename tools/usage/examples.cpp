#include "usage/usage.hpp"

#include <CLI/App.hpp>
#include <fmt/core.h>

#include <vector>

namespace mote::usage {
namespace {

struct Example {
    const char *command, *arguments, *purpose;
};

const std::vector<Example> examples{
    {"view", "fire.json", "Show the effect, and reload it on every save"},
    {"view", "effects --backend cpu", "Browse a folder with the arrow keys"},
    {"validate", "fire.json", "Report every error, with its position and a suggested fix"},
    {"validate", "effects --strict --format json",
     "Check a folder, treat warnings as failures, and report as JSON"},
    {"validate", "effects --max-particles 50000 --max-memory 16MiB --simulate 5",
     "Check each effect against a budget, and simulate it for 5 seconds"},
    {"render", "fire.json -o fire.png --time 2 --size 1920x1080", "Render one image"},
    {"render", "fire.json -o fire.gif --size 320x320 --duration 2 --loop",
     "Render a GIF that loops seamlessly"},
    {"render", "fire.json -o fire.png --sheet --transparent --size 128x128 --fps 16",
     "Render a sprite sheet and fire.atlas.json"},
    {"render", "fire.json -o 'fire_####.png' --duration 4 --frames 30:59",
     "Render part of an image sequence"},
    {"new", "fire.json", "Write a commented starter effect"},
    {"new", "camp.json --from campfire", "Copy a gallery effect and the files that it uses"},
    {"dump", "fire.json --time 1.5 --set heat=2 > particles.csv", "Save the particles after 1.5 seconds"},
    {"dump", "rain.json --time 5 --events", "List the events that a game would receive in 5 seconds"},
    {"shaders", "fire.json -o shaders --target spirv",
     "Write the shaders for a Vulkan renderer, and their manifest"},
    {"inspect", "fire.json", "Show each emitter's back end, capacity and memory"},
    {"inspect", "fire.json --emit glsl", "Print the simulation shaders"},
    {"bench", "fire.json --backend cpu --threads 1", "Measure the effect on one core"},
    {"bench", "fire.json --time 3 --format json", "Start measuring at 3 seconds, and report as JSON"},
    {"schema", "-o mote.schema.json",
     "Write the schema; set an effect's \"$schema\" to it for editor completion"},
    {"import", "flame.plist -o flame.json", "Convert another tool's effect"},
    {"import", "flame.pex -o flame.json --pixels-per-metre 50 --texture flame.png --force",
     "Overwrite an earlier import, with another scale and texture"},
    {"completion", "bash > ~/.local/share/bash-completion/completions/mote", "Install for bash"},
    {"completion", "zsh > ~/.zfunc/_mote", "Install for zsh; the folder must be in fpath"},
    {"completion", "fish > ~/.config/fish/completions/mote.fish", "Install for fish"},
};

} // namespace

void add_examples(CLI::App& app) {
    for (CLI::App* const command : app.get_subcommands([](CLI::App* /*any*/) { return true; })) {
        std::string text;
        for (const Example& example : examples)
            if (command->get_name() == example.command)
                text += fmt::format("\n  # {}\n  mote {} {}", example.purpose, example.command,
                                    example.arguments);
        if (const std::string notes = command->get_footer(); !text.empty())
            command->footer(fmt::format("{}{}Examples:{}", notes, notes.empty() ? "" : "\n\n", text));
    }
    app.footer("'mote COMMAND --help' lists a command's options and examples.");
}

} // namespace mote::usage
