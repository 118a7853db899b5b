#include "cli/embedded.hpp"
#include "format/files.hpp"
#include "format/text.hpp"
#include "usage/usage.hpp"

#include <CLI/App.hpp>
#include <CLI/Config.hpp>
#include <CLI/Formatter.hpp>
#include <fmt/core.h>

#include <set>

namespace mote::usage {
namespace {

// An option or a positional argument.
struct ArgumentSpec {
    std::vector<std::string> names; // Including the dashes. Empty for a positional argument.
    std::string help;
    bool takes_value = false, takes_files = false, repeats = false;
    std::vector<std::string> choices;
};

struct CommandSpec {
    std::string name, help;
    std::vector<ArgumentSpec> options, positionals;
};

// CLI11 exposes an option's choices only through its type name, such as TEXT:{cpu,gpu}.
ArgumentSpec argument_spec(const CLI::Option& option) {
    static const std::set<std::string> file_types{"TEXT", "FILE", "PATH", "FOLDER", "OUT", "PNG"};
    ArgumentSpec argument{{}, option.get_description(), option.get_items_expected_max() > 0};
    argument.repeats = option.get_expected_max() > 1;
    for (const std::string& name : option.get_snames())
        argument.names.push_back("-" + name);
    for (const std::string& name : option.get_lnames())
        argument.names.push_back("--" + name);

    const std::string type = option.get_type_name();
    if (const size_t open = type.find('{'); open != std::string::npos)
        argument.choices = CLI::detail::split(type.substr(open + 1, type.find('}', open) - open - 1), ',');
    else if (option.check_lname("from")) // It has no validator, since `mote new` suggests the closest name.
        for (const auto& effect : cli::embedded_effects())
            argument.choices.push_back(path_text(native_path(effect.first).stem()));
    else
        argument.takes_files = argument.takes_value && file_types.contains(type.substr(0, type.find(':')));
    return argument;
}

CommandSpec command_spec(const CLI::App& command) {
    CommandSpec spec{command.get_name(), command.get_description(), {}, {}};
    for (const CLI::Option* const option : command.get_options())
        (option->nonpositional() ? spec.options : spec.positionals).push_back(argument_spec(*option));
    return spec;
}

std::string escape(const std::string& text, std::string_view special) {
    std::string escaped;
    for (const char c : text)
        escaped.append(special.find(c) != std::string_view::npos ? 1 : 0, '\\').push_back(c);
    return escaped;
}

std::string option_names(const CommandSpec& spec) {
    std::vector<std::string> names;
    for (const ArgumentSpec& option : spec.options)
        names.insert(names.end(), option.names.begin(), option.names.end());
    return join(names, " ");
}

std::string bash_candidates(const ArgumentSpec& argument) {
    return argument.takes_files ? "files=yes" : fmt::format("words='{}'", join(argument.choices, " "));
}

// The script leaves file names to readline, which handles quotes and ~. It must also run on macOS's bash 3.2.
std::string bash_script(const CommandSpec& program, const std::vector<CommandSpec>& commands) {
    std::string cases, names;
    for (const CommandSpec& command : commands) {
        names += (names.empty() ? "" : " ") + command.name;
        cases += fmt::format("    {})\n        case $previous,$current in\n", command.name);
        for (const ArgumentSpec& option : command.options)
            if (option.takes_value)
                cases += fmt::format("        {},*) {} ;;\n", join(option.names, ",* | "),
                                     bash_candidates(option));
        cases += fmt::format("        *,-*) words='{}' ;;\n        *) {} ;;\n        esac\n        ;;\n",
                             option_names(command),
                             command.positionals.empty() ? fmt::format("words='{}'", option_names(command))
                                                         : bash_candidates(command.positionals.front()));
    }
    return fmt::format(R"(# Completion for mote in bash, from 'mote completion bash'.
_mote() {{
    local current=${{COMP_WORDS[COMP_CWORD]}} previous=${{COMP_WORDS[COMP_CWORD - 1]}} command='' words='' files='' word
    # Bash splits --option=value into three words.
    if [[ $current == = ]]; then
        current=''
    elif [[ $previous == = ]]; then
        previous=${{COMP_WORDS[COMP_CWORD - 2]}}
    fi
    if ((COMP_CWORD > 1)); then
        command=${{COMP_WORDS[1]}}
    fi
    case $command in
    '') if [[ $current == -* ]]; then words='{}'; else words='{}'; fi ;;
{}    esac
    COMPREPLY=()
    for word in $words; do
        if [[ $word == "$current"* ]]; then
            COMPREPLY+=("$word")
        fi
    done
    if [[ -z $files ]]; then
        compopt +o default 2>/dev/null
    fi
    return 0
}}
complete -o default -F _mote mote
)",
                       option_names(program), names, cases);
}

std::string zsh_quoted(const std::string& text) {
    return "'" + CLI::detail::find_and_replace(text, "'", R"('\'')") + "'";
}

// Returns the command's options in the syntax of zsh's _arguments function.
std::string zsh_arguments(const CommandSpec& spec) {
    const auto candidates = [](const ArgumentSpec& argument) {
        return argument.takes_files       ? std::string(":file:_files")
               : argument.choices.empty() ? std::string(":value: ")
                                          : fmt::format(":value:({})", join(argument.choices, " "));
    };
    std::string text;
    const auto add = [&](const std::string& specification) {
        text += " \\\n            " + zsh_quoted(specification);
    };
    for (const ArgumentSpec& option : spec.options)
        for (const std::string& name : option.names)
            add(fmt::format("{}{}{}[{}]{}", option.repeats ? "*" : "", name,
                            option.takes_value && name.starts_with("--") ? "=" : "",
                            escape(option.help, "[]:\\"), option.takes_value ? candidates(option) : ""));
    for (const ArgumentSpec& positional : spec.positionals)
        add((positional.repeats ? "*" : "") + candidates(positional));
    return text;
}

std::string zsh_script(const CommandSpec& program, const std::vector<CommandSpec>& commands) {
    std::string cases, descriptions;
    for (const CommandSpec& command : commands) {
        descriptions += "\n        " + zsh_quoted(command.name + ":" + command.help);
        cases +=
            fmt::format("    {})\n        _arguments{}\n        ;;\n", command.name, zsh_arguments(command));
    }
    return fmt::format(R"(#compdef mote
# Completion for mote in zsh, from 'mote completion zsh'.
_mote() {{
    local -a subcommands=({}
    )
    if ((CURRENT == 2)); then
        _arguments{} \
            ':command:{{_describe command subcommands}}'
        return
    fi
    shift words
    ((CURRENT--))
    case $words[1] in
{}    esac
}}

# The file may be loaded from the fpath, or sourced.
if [[ $funcstack[1] == _mote ]]; then
    _mote "$@"
else
    compdef _mote mote
fi
)",
                       descriptions, zsh_arguments(program), cases);
}

std::string fish_lines(const CommandSpec& spec, const std::string& condition) {
    const auto candidates = [](const ArgumentSpec& argument) {
        return argument.takes_files       ? std::string(" -F")
               : argument.choices.empty() ? std::string(" -f")
                                          : fmt::format(" -f -a '{}'", join(argument.choices, " "));
    };
    const std::string start = fmt::format("complete -c mote -n '{}'", condition);
    std::string text;
    for (const ArgumentSpec& option : spec.options) {
        text += start;
        for (const std::string& name : option.names)
            text += name.starts_with("--") ? " -l " + name.substr(2) : " -s " + name.substr(1);
        text += fmt::format("{} -d '{}'\n", option.takes_value ? " -r" + candidates(option) : "",
                            escape(option.help, "'\\"));
    }
    for (const ArgumentSpec& positional : spec.positionals)
        text += start + candidates(positional) + '\n';
    return text;
}

std::string fish_script(const CommandSpec& program, const std::vector<CommandSpec>& commands) {
    std::string text = "# Completion for mote in fish, from 'mote completion fish'.\ncomplete -c mote -f\n" +
                       fish_lines(program, "__fish_use_subcommand");
    for (const CommandSpec& command : commands)
        text += fmt::format("complete -c mote -n __fish_use_subcommand -a {} -d '{}'\n{}", command.name,
                            escape(command.help, "'\\"),
                            fish_lines(command, "__fish_seen_subcommand_from " + command.name));
    return text;
}

void print_script(const CLI::App& app, const std::string& shell) {
    std::vector<CommandSpec> commands;
    for (const CLI::App* const command : app.get_subcommands([](const CLI::App* /*any*/) { return true; }))
        commands.push_back(command_spec(*command));
    const auto script = shell == "bash" ? bash_script : shell == "zsh" ? zsh_script : fish_script;
    if (std::fputs(script(command_spec(app), commands).c_str(), stdout) < 0 || std::fflush(stdout) != 0)
        throw std::system_error(errno, std::generic_category(), "cannot write the script");
}

} // namespace

void add_completion_command(CLI::App& app) {
    CLI::App& command = *app.add_subcommand("completion", "Print a shell completion script");
    const CLI::Option* const shell = command.add_option("SHELL")
                                         ->description("The shell that will load the script")
                                         ->type_name("TEXT")
                                         ->check(CLI::IsMember({"bash", "zsh", "fish"}))
                                         ->required();
    command.callback([&app, shell] {
        print_script(app, shell->results().front());
        throw CLI::Success(); // Exits in the same way as --help and --version.
    });
}

} // namespace mote::usage
