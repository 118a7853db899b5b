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
    {"view", "fire.json", "Show it, and follow each save"},
    {"view", "effects --backend cpu", "Go through a folder with the arrow keys"},
    {"validate", "fire.json", "Report every fault, with its place and a remedy"},
    {"validate", "effects --strict --format json",
     "Check a whole folder for a script, and fail on warnings too"},
    {"validate", "effects --max-particles 50000 --max-memory 16MiB --simulate 5",
     "Hold each to a budget, and play it"},
    {"schema", "-o mote.schema.json", "For an editor to complete and explain effects"},
    {"render", "fire.json -o fire.png --time 2 --size 1920x1080", "One picture"},
    {"render", "fire.json -o fire.gif --size 320x320 --duration 2 --loop",
     "A GIF that repeats without a seam"},
    {"render", "fire.json -o fire.png --sheet --transparent --size 128x128 --fps 16",
     "A sprite sheet, and fire.atlas.json"},
    {"render", "fire.json -o 'fire_####.png' --duration 4 --frames 30:59",
     "One machine's share of a sequence"},
    {"new", "fire.json", "A commented starter"},
    {"new", "camp.json --from campfire", "A copy from the gallery, with the files that it uses"},
    {"dump", "fire.json --time 1.5 --set heat=2 > particles.csv", "The particles after 1.5 seconds"},
    {"inspect", "fire.json", "Each emitter's back end, capacity and memory"},
    {"inspect", "fire.json --emit glsl", "The shaders that simulate it"},
    {"bench", "fire.json --backend cpu --threads 1", "Its cost on one core"},
    {"bench", "fire.json --time 3 --format json", "Its cost from the third second on, for a script"},
    {"schema", "-o mote.schema.json", "For an editor: name this file as an effect's \"$schema\""},
    {"import", "flame.plist -o flame.json", "Convert another tool's effect"},
    {"import", "flame.pex -o flame.json --pixels-per-metre 50 --texture flame.png --force",
     "At another scale and with this texture, in place of an earlier import"},
    {"completion", "bash > ~/.local/share/bash-completion/completions/mote", "For bash"},
    {"completion", "zsh > ~/.zfunc/_mote", "For zsh, with that folder in its fpath"},
    {"completion", "fish > ~/.config/fish/completions/mote.fish", "For fish"},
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
    app.footer("'mote COMMAND --help' gives a command's options, and examples.");
}

} // namespace mote::usage
