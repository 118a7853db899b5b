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

// The largest time that an option accepts. Seeking may evaluate the spawn schedule for every step, which
// takes several seconds at this limit.
constexpr double max_time = 1e6;

void add_play_options(CLI::App& command, PlayOptions& play) {
    command.add_option("--backend", play.backend, "The simulation back end")
        ->check(CLI::IsMember(choices(Backend{})))
        ->capture_default_str();
    command
        .add_option("--threads", play.threads,
                    "Thread count of the CPU back end; the default and maximum is one per core")
        ->check(CLI::Range(1, 4096).description(""));
    command.add_option("--seed", play.seed, "Override the effect's random seed");
    command
        .add_option("--set", play.assignments,
                    "Set a parameter, such as heat=2, wind=1,0,0 or 'tint=#ff8800'")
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

// Converts a quantity such as 1e5 or 1.5MiB to an integer. `units` maps lower-case suffixes to their factors.
CLI::Validator quantity_parser(const std::map<std::string, double>& units, const char* example) {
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
    command.add_option("PATH", arguments.paths, "Effect files, or folders to search recursively")->required();
    command.add_option("--format", arguments.format, "The report format")
        ->check(CLI::IsMember({"text", "json", "github", "sarif", "junit"}))
        ->capture_default_str();
    command.add_flag("--strict", arguments.strict, "Treat warnings as failures");
    command
        .add_option("--allow", options.allowed, "Warnings to suppress, such as unused_parameter,never_emits")
        ->type_name("CODES")
        ->delimiter(',')
        ->allow_extra_args(false);
    command
        .add_option("--max-particles", options.max_particles,
                    "Fail an effect whose particle capacity exceeds this count")
        ->type_name("COUNT")
        ->transform(quantity_parser({{"", 1}}, "100000"));
    command
        .add_option("--max-lights", options.max_lights,
                    "Fail an effect that can have more particle lights than this")
        ->type_name("COUNT")
        ->transform(quantity_parser({{"", 1}}, "8"));
    command
        .add_option("--max-pixel-instructions", options.max_pixel_instructions,
                    "Fail an effect with a material that has more instructions per pixel than this")
        ->type_name("COUNT")
        ->transform(quantity_parser({{"", 1}}, "200"));
    command
        .add_option("--max-memory", options.max_bytes,
                    "Fail an effect whose memory can exceed this size, such as 64MiB")
        ->type_name("SIZE")
        ->transform(quantity_parser({{"", 1},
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
                    "Simulate each effect on the CPU for this long, and report run-time problems")
        ->type_name("SECONDS")
        ->check(check_seconds);
    command
        .add_option("--threads", arguments.play.threads,
                    "Thread count; the default and maximum is one per core")
        ->check(CLI::Range(1, 4096).description(""));
    command
        .add_option("--color", options.color,
                    "When to colour the text report; auto colours it on a terminal unless NO_COLOR is set")
        ->check(CLI::IsMember({"auto", "always", "never"}))
        ->capture_default_str();
}

std::string check_positive(const std::string& text) {
    double number = 0;
    const bool valid = CLI::detail::lexical_cast(text, number) && number >= 1e-3 && number <= max_time;
    return valid ? "" : "give a positive number, such as 2.5";
}

void add_import_options(CLI::App& command, Arguments& arguments) {
    command.add_option("PATH", arguments.file, "A .json, .plist or .pex file, or a folder of them")
        ->required();
    command.add_option("-o,--output", arguments.output, "The effect file or folder to write")->required();
    ImportOptions& options = arguments.imports;
    command
        .add_option("--texture", options.textures,
                    "An image or atlas to use when a source texture is missing; the option can be repeated")
        ->type_name("FILE")
        ->allow_extra_args(false);
    command
        .add_option("--pixels-per-metre", options.pixels_per_metre,
                    "The number of source pixels in one metre")
        ->check(check_positive)
        ->capture_default_str();
    command.add_flag("--force", options.force, "Overwrite existing effect files");
}

void add_export_options(CLI::App& command, ExportOptions& options) {
    command
        .add_option("--duration", options.duration,
                    "Length of the animation; the default is a whole one-shot effect, or else 2 seconds")
        ->type_name("SECONDS")
        ->check(check_positive);
    command.add_option("--fps", options.fps, "Frames per second; 30 by default")->check(check_positive);
    command
        .add_option("--frames", options.frames, "Render only this range of a sequence; the first frame is 0")
        ->type_name("FIRST:LAST");
    CLI::Option* const sheet = command.add_flag(
        "--sheet", options.sheet, "Write a sprite sheet: one PNG with all frames, and a JSON atlas");
    command
        .add_option("--columns", options.columns,
                    "Column count of the sprite sheet; by default the sheet is roughly square")
        ->check(CLI::Range(1, 16'384))
        ->needs(sheet);
    command.add_flag("--transparent", options.transparent,
                     "Write an alpha channel instead of the background or sky");
    command
        .add_option("--supersample", options.supersample,
                    "Render at this multiple of the size, and downsample")
        ->check(CLI::Range(1, 8));
    command.add_flag("--loop", options.loop,
                     "Cross-fade the start with the frames after the end, for a seamless loop");
}

void define_commands(CLI::App& app, Arguments& arguments, Command& selected) {
    const auto add = [&](const char* name, const char* help, Command command) -> CLI::App& {
        return *app.add_subcommand(name, help)->callback([&selected, command] { selected = command; });
    };
    const auto add_simulating = [&](const char* name, const char* help, Command command) -> CLI::App& {
        CLI::App& added = add(name, help, command);
        added.add_option("FILE", arguments.file, "The effect file")->required();
        add_play_options(added, arguments.play);
        return added;
    };
    const auto add_format = [&](CLI::App& command) {
        command.add_option("--format", arguments.format, "The report format")
            ->check(CLI::IsMember({"text", "json"}))
            ->capture_default_str();
    };
    const auto add_size = [&](CLI::App& command) {
        command.add_option("--size", arguments.size, "Width and height in pixels")
            ->type_name("WxH")
            ->capture_default_str();
    };

    CLI::App& view_command = add("view", "Show an effect in a window, and reload it when it is saved", view);
    view_command.add_option(
        "PATH", arguments.file,
        "An effect file or a folder; the default is ./effects, or else the current folder");
    add_size(view_command);
    add_play_options(view_command, arguments.play);

    add_validate_options(add("validate", "Check effect files; needs no display or OpenGL", validate),
                         arguments);
    add("schema", "Print the JSON Schema of an effect, for editors", schema)
        .add_option("-o,--output", arguments.output, "Write to this file instead of standard output");

    CLI::App& render_command = add_simulating(
        "render", "Export an image, image sequence, sprite sheet, GIF or video; needs no display", render);
    render_command
        .add_option("-o,--output", arguments.output,
                    "A .png, a sequence such as frame_####.png, a .gif, .mp4, .mov, .mkv or .webm")
        ->required();
    add_time(render_command, arguments,
             "Time of the first frame; by default, when the effect is at its fullest");
    add_size(render_command);
    add_export_options(render_command, arguments.exports);

    CLI::App& new_command = add("new", "Write a starter effect, or a copy of one from the gallery", create);
    new_command.add_option("FILE", arguments.file, "The effect file to write; it must not exist yet")
        ->required();
    new_command.add_option("--from", arguments.from, "The gallery effect to copy, such as campfire")
        ->type_name("NAME");

    add_import_options(add("import", "Convert effects from PixiJS or Particle Designer", import_effects),
                       arguments);

    CLI::App& dump_command = add_simulating("dump", "Print the live particles as CSV", dump);
    add_time(dump_command, arguments, "The time to simulate to")->required();
    dump_command.add_flag("--events", arguments.events, "Print the named events up to that time instead");

    CLI::App& shaders_command =
        add("shaders", "Write an effect's shaders for a game's own renderer", shaders);
    shaders_command.add_option("FILE", arguments.file, "The effect file")->required();
    shaders_command
        .add_option("-o,--output", arguments.output, "The folder to write to; effects can share one")
        ->required();
    shaders_command.add_option("--target", arguments.target, "The shading language")
        ->check(CLI::IsMember({"spirv", "hlsl", "msl", "glsl", "essl"}))
        ->required();

    add_simulating("inspect", "Show what an effect compiles to", inspect)
        .add_option("--emit", arguments.emit, "Print the kernels as IR, or the generated shaders")
        ->check(CLI::IsMember({"ir", "glsl"}));

    CLI::App& bench_command = add_simulating("bench", "Measure an effect's simulation time", bench);
    add_time(bench_command, arguments,
             "Time at which to start measuring; by default, when the effect is at its fullest");
    add_format(bench_command);
}

int run(int argc, char** argv) {
    CLI::App app("Mote: particle effects from a JSON file", "mote");
    app.set_version_flag("--version", "mote " MOTE_VERSION);
    app.require_subcommand(0, 1);
    Arguments arguments;
    Command selected = nullptr;
    define_commands(app, arguments, selected);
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
    if (selected == nullptr) {
        fmt::print(stderr, "{}", app.help());
        return cannot_run;
    }
    const int status = selected(arguments);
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
