#include "cli/commands.hpp"
#include "format/text.hpp"
#include "system/console.hpp"
#include "usage/usage.hpp"

#include <CLI/App.hpp>
#include <CLI/Config.hpp>
#include <CLI/Formatter.hpp>
#include <fmt/core.h>

namespace mote::cli {
namespace {

using Command = int (*)(const Arguments&);

// A seek visits the schedule of every step, which takes some seconds for this many.
constexpr double max_time = 1e6;

void add_play_options(CLI::App& command, PlayOptions& play) {
    command.add_option("--backend", play.backend, "Where to simulate")
        ->check(CLI::IsMember(choices(Backend{})))
        ->capture_default_str();
    command
        .add_option("--threads", play.threads,
                    "For the CPU back end; by default and at most, one for each core")
        ->check(CLI::Range(1, 4096).description(""));
    command.add_option("--seed", play.seed, "In place of the effect's own");
    command
        .add_option("--set", play.assignments, "A parameter, such as heat=2, wind=1,0,0 or 'tint=#ff8800'")
        ->type_name("NAME=VALUE")
        ->allow_extra_args(false);
}

std::string check_seconds(const std::string& text) {
    double time = 0;
    const bool valid = CLI::detail::lexical_cast(text, time) && time >= 0 && time <= max_time;
    return valid ? "" : fmt::format("give a number of seconds from 0 to {}, such as 1.5", max_time);
}

CLI::Option* add_time(CLI::App& command, Arguments& arguments, const char* help) {
    return command.add_option("--time", arguments.time, help)->type_name("SECONDS")->check(check_seconds);
}

// Turns the likes of 1e5 or 1.5MiB into a whole number. `units` are in lower case.
CLI::Validator amount(const std::map<std::string, double>& units, const char* example) {
    const auto convert = [=](std::string& text) {
        const size_t length = text.find_last_of("0123456789") + 1;
        const auto unit = units.find(lower_case(CLI::detail::trim_copy(text.substr(length))));
        double number = 0;
        if (unit == units.end() || !CLI::detail::lexical_cast(text.substr(0, length), number) ||
            !(number >= 0 && number * unit->second < 1e18))
            return fmt::format("write it like {}", example);
        text = std::to_string(static_cast<uint64_t>(number * unit->second));
        return std::string();
    };
    return {convert, ""};
}

void add_validate_options(CLI::App& command, Arguments& arguments) {
    ValidateOptions& options = arguments.validation;
    options.tool_version = MOTE_VERSION;
    command.add_option("PATH", arguments.paths, "Files, or folders to search")->required();
    command.add_option("--format", arguments.format, "Of the report")
        ->check(CLI::IsMember({"text", "json", "github", "sarif", "junit"}))
        ->capture_default_str();
    command.add_flag("--strict", arguments.strict, "Fail on warnings too");
    command
        .add_option("--allow", options.allowed, "Warnings not to give, such as unused_parameter,never_emits")
        ->type_name("CODES")
        ->delimiter(',')
        ->allow_extra_args(false);
    command.add_option("--max-particles", options.max_particles, "Fail an effect that can hold more")
        ->type_name("COUNT")
        ->transform(amount({{"", 1}}, "100000"));
    command.add_option("--max-memory", options.max_bytes, "Fail an effect that can take more, such as 64MiB")
        ->type_name("SIZE")
        ->transform(amount({{"", 1},
                            {"b", 1},
                            {"kb", 1e3},
                            {"mb", 1e6},
                            {"gb", 1e9},
                            {"k", 0x1p10},
                            {"m", 0x1p20},
                            {"g", 0x1p30},
                            {"kib", 0x1p10},
                            {"mib", 0x1p20},
                            {"gib", 0x1p30}},
                           "64MiB, 500kB or 1.5GiB"));
    command
        .add_option("--simulate", options.simulated_seconds,
                    "Play each effect on the CPU, and report what goes wrong")
        ->type_name("SECONDS")
        ->check(check_seconds);
    command.add_option("--threads", arguments.play.threads, "By default and at most, one for each core")
        ->check(CLI::Range(1, 4096).description(""));
    command
        .add_option("--color", options.color, "Of the text report; auto is on a terminal, without NO_COLOR")
        ->check(CLI::IsMember({"auto", "always", "never"}))
        ->capture_default_str();
}

std::string is_positive(const std::string& text) {
    double number = 0;
    const bool valid = CLI::detail::lexical_cast(text, number) && number >= 1e-3 && number <= max_time;
    return valid ? "" : "give a positive number, such as 2.5";
}

void add_import_options(CLI::App& command, Arguments& arguments) {
    command.add_option("PATH", arguments.file, "A .json, .plist or .pex file, or a folder of them")
        ->required();
    command.add_option("-o,--output", arguments.output, "The effect to write, or a folder for it")
        ->required();
    ImportOptions& options = arguments.imports;
    command
        .add_option("--texture", options.textures,
                    "An image or an atlas, where the source's own is missing; it may be repeated")
        ->type_name("FILE")
        ->allow_extra_args(false);
    command
        .add_option("--pixels-per-metre", options.pixels_per_metre,
                    "How many of the source's pixels make a metre")
        ->check(is_positive)
        ->capture_default_str();
    command.add_flag("--force", options.force, "Replace an effect file that exists");
}

void add_export_options(CLI::App& command, ExportOptions& options) {
    command.add_option("--duration", options.duration, "By default, all of an effect that ends, or else 2")
        ->type_name("SECONDS")
        ->check(is_positive);
    command.add_option("--fps", options.fps, "Frames per second; 30 by default")->check(is_positive);
    command.add_option("--frames", options.frames, "Only these frames of a sequence, counted from 0")
        ->type_name("FIRST:LAST");
    CLI::Option* const sheet =
        command.add_flag("--sheet", options.sheet, "All frames in one PNG, with a JSON atlas beside it");
    command.add_option("--columns", options.columns, "Of the sheet; by default it is about square")
        ->check(CLI::Range(1, 16'384))
        ->needs(sheet);
    command.add_flag("--transparent", options.transparent, "With alpha, and without the background or sky");
    command.add_option("--supersample", options.supersample, "Draw this many times as large, and scale down")
        ->check(CLI::Range(1, 8));
    command.add_flag("--loop", options.loop,
                     "Fade the start into what follows the end, so that it repeats without a seam");
}

void define_commands(CLI::App& app, Arguments& arguments, Command& chosen) {
    const auto add = [&](const char* name, const char* help, Command command) -> CLI::App& {
        return *app.add_subcommand(name, help)->callback([&chosen, command] { chosen = command; });
    };
    const auto add_playing = [&](const char* name, const char* help, Command command) -> CLI::App& {
        CLI::App& added = add(name, help, command);
        added.add_option("FILE", arguments.file, "An effect")->required();
        add_play_options(added, arguments.play);
        return added;
    };
    const auto add_format = [&](CLI::App& command) {
        command.add_option("--format", arguments.format, "Of the report")
            ->check(CLI::IsMember({"text", "json"}))
            ->capture_default_str();
    };
    const auto add_size = [&](CLI::App& command) {
        command.add_option("--size", arguments.size, "In pixels")->type_name("WxH")->capture_default_str();
    };

    CLI::App& viewer = add("view", "Show an effect in a window, and reload it when it is saved", view);
    viewer.add_option("PATH", arguments.file,
                      "An effect or a folder of them; by default ./effects, or else this folder");
    add_size(viewer);
    add_play_options(viewer, arguments.play);

    add_validate_options(add("validate", "Check effects, with no display or OpenGL", validate), arguments);
    add("schema", "Print the JSON Schema of an effect, for editors", schema)
        .add_option("-o,--output", arguments.output, "A file to write instead");

    CLI::App& renderer = add_playing(
        "render", "Export a picture, a sequence, a sprite sheet, a GIF or a video, with no display", render);
    renderer
        .add_option("-o,--output", arguments.output,
                    "A .png, a sequence such as frame_####.png, a .gif, .mp4, .mov, .mkv or .webm")
        ->required();
    add_time(renderer, arguments, "Of the first frame; by default, when the effect is in full flow");
    add_size(renderer);
    add_export_options(renderer, arguments.exports);

    CLI::App& creator = add("new", "Write a starter effect, or a copy of one from the gallery", create);
    creator.add_option("FILE", arguments.file, "The effect to write; it must not exist")->required();
    creator.add_option("--from", arguments.from, "A gallery effect, such as campfire")->type_name("NAME");

    add_import_options(add("import", "Convert effects of PixiJS or Particle Designer", import_effects),
                       arguments);

    add_time(add_playing("dump", "Print the live particles as CSV", dump), arguments, "The moment to print")
        ->required();

    add_playing("inspect", "Show what an effect compiles to", inspect)
        .add_option("--emit", arguments.emit, "Print the kernels, or the shaders")
        ->check(CLI::IsMember({"ir", "glsl"}));

    CLI::App& bencher = add_playing("bench", "Measure what an effect costs", bench);
    add_time(bencher, arguments, "The moment to start from; by default, one when the effect is in full flow");
    add_format(bencher);
}

int run(int argc, char** argv) {
    CLI::App app("Mote: particle effects from a JSON file", "mote");
    app.set_version_flag("--version", "mote " MOTE_VERSION);
    app.require_subcommand(0, 1);
    Arguments arguments;
    Command chosen = nullptr;
    define_commands(app, arguments, chosen);
    usage::add_completion_command(app);
    usage::add_examples(app);
    system::use_utf8(argc, argv);
    try {
        app.parse(argc, argv);
    } catch (const CLI::ParseError& error) {
        if (error.get_exit_code() == 0)
            return app.exit(error);
        const auto commands = app.get_subcommands();
        throw UsageError(fmt::format("{}. See 'mote {}--help'", error.what(),
                                     commands.empty() ? "" : commands[0]->get_name() + " "));
    }
    if (chosen == nullptr) {
        fmt::print(stderr, "{}", app.help());
        return cannot_run;
    }
    const int status = chosen(arguments);
    if (std::fflush(stdout) != 0)
        throw std::system_error(errno, std::generic_category(), "cannot write the output");
    return status;
}

} // namespace
} // namespace mote::cli

int main(int argc, char** argv) {
    try {
        return mote::cli::run(argc, argv);
    } catch (const mote::cli::InvalidEffect&) {
        return mote::cli::invalid_effect;
    } catch (const std::bad_alloc&) {
        std::fputs("mote: there is not enough memory for this effect\n", stderr);
    } catch (const std::exception& error) {
        std::fprintf(stderr, "mote: %s\n", mote::printable(error.what()).c_str());
    }
    return mote::cli::cannot_run;
}
