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

// An option, or a positional argument, which has no names.
struct Slot {
    std::vector<std::string> names; // With their dashes.
    std::string help;
    bool takes_value = false, takes_files = false, repeats = false;
    std::vector<std::string> choices;
};

struct Grammar {
    std::string name, help;
    std::vector<Slot> options, positionals;
};

// CLI11 writes a type such as INT, or TEXT:{cpu,gpu} for one of a set.
Slot slot_of(const CLI::Option& option) {
    static const std::set<std::string> file_types{"TEXT", "FILE", "PATH", "FOLDER", "OUT", "PNG"};
    Slot slot{{}, option.get_description(), option.get_items_expected_max() > 0};
    slot.repeats = option.get_expected_max() > 1;
    for (const std::string& name : option.get_snames())
        slot.names.push_back("-" + name);
    for (const std::string& name : option.get_lnames())
        slot.names.push_back("--" + name);

    const std::string type = option.get_type_name();
    if (const size_t open = type.find('{'); open != std::string::npos)
        slot.choices = CLI::detail::split(type.substr(open + 1, type.find('}', open) - open - 1), ',');
    else if (option.check_lname("from")) // It checks the name itself, to suggest the closest.
        for (const auto& effect : cli::embedded_effects())
            slot.choices.push_back(path_text(native_path(effect.first).stem()));
    else
        slot.takes_files = slot.takes_value && file_types.contains(type.substr(0, type.find(':')));
    return slot;
}

Grammar grammar_of(const CLI::App& command) {
    Grammar grammar{command.get_name(), command.get_description(), {}, {}};
    for (const CLI::Option* const option : command.get_options())
        (option->nonpositional() ? grammar.options : grammar.positionals).push_back(slot_of(*option));
    return grammar;
}

std::string with_backslashes(const std::string& text, std::string_view special) {
    std::string escaped;
    for (const char c : text)
        escaped.append(special.find(c) != std::string_view::npos ? 1 : 0, '\\').push_back(c);
    return escaped;
}

std::string option_names(const Grammar& grammar) {
    std::vector<std::string> names;
    for (const Slot& option : grammar.options)
        names.insert(names.end(), option.names.begin(), option.names.end());
    return join(names, " ");
}

std::string bash_offer(const Slot& slot) {
    return slot.takes_files ? "files=yes" : fmt::format("words='{}'", join(slot.choices, " "));
}

// File names are left to readline, which knows about quotes and ~. This runs on macOS's bash 3.2 too.
std::string bash_script(const Grammar& program, const std::vector<Grammar>& commands) {
    std::string cases, names;
    for (const Grammar& command : commands) {
        names += (names.empty() ? "" : " ") + command.name;
        cases += fmt::format("    {})\n        case $previous,$current in\n", command.name);
        for (const Slot& option : command.options)
            if (option.takes_value)
                cases +=
                    fmt::format("        {},*) {} ;;\n", join(option.names, ",* | "), bash_offer(option));
        cases += fmt::format("        *,-*) words='{}' ;;\n        *) {} ;;\n        esac\n        ;;\n",
                             option_names(command),
                             command.positionals.empty() ? fmt::format("words='{}'", option_names(command))
                                                         : bash_offer(command.positionals.front()));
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

// The specifications that _arguments takes.
std::string zsh_arguments(const Grammar& grammar) {
    const auto offer = [](const Slot& slot) {
        return slot.takes_files       ? std::string(":file:_files")
               : slot.choices.empty() ? std::string(":value: ")
                                      : fmt::format(":value:({})", join(slot.choices, " "));
    };
    std::string text;
    const auto add = [&](const std::string& specification) {
        text += " \\\n            " + zsh_quoted(specification);
    };
    for (const Slot& option : grammar.options)
        for (const std::string& name : option.names)
            add(fmt::format("{}{}{}[{}]{}", option.repeats ? "*" : "", name,
                            option.takes_value && name.starts_with("--") ? "=" : "",
                            with_backslashes(option.help, "[]:\\"), option.takes_value ? offer(option) : ""));
    for (const Slot& positional : grammar.positionals)
        add((positional.repeats ? "*" : "") + offer(positional));
    return text;
}

std::string zsh_script(const Grammar& program, const std::vector<Grammar>& commands) {
    std::string cases, described;
    for (const Grammar& command : commands) {
        described += "\n        " + zsh_quoted(command.name + ":" + command.help);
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
                       described, zsh_arguments(program), cases);
}

std::string fish_lines(const Grammar& grammar, const std::string& condition) {
    const auto offer = [](const Slot& slot) {
        return slot.takes_files       ? std::string(" -F")
               : slot.choices.empty() ? std::string(" -f")
                                      : fmt::format(" -f -a '{}'", join(slot.choices, " "));
    };
    const std::string start = fmt::format("complete -c mote -n '{}'", condition);
    std::string text;
    for (const Slot& option : grammar.options) {
        text += start;
        for (const std::string& name : option.names)
            text += name.starts_with("--") ? " -l " + name.substr(2) : " -s " + name.substr(1);
        text += fmt::format("{} -d '{}'\n", option.takes_value ? " -r" + offer(option) : "",
                            with_backslashes(option.help, "'\\"));
    }
    for (const Slot& positional : grammar.positionals)
        text += start + offer(positional) + '\n';
    return text;
}

std::string fish_script(const Grammar& program, const std::vector<Grammar>& commands) {
    std::string text = "# Completion for mote in fish, from 'mote completion fish'.\ncomplete -c mote -f\n" +
                       fish_lines(program, "__fish_use_subcommand");
    for (const Grammar& command : commands)
        text += fmt::format("complete -c mote -n __fish_use_subcommand -a {} -d '{}'\n{}", command.name,
                            with_backslashes(command.help, "'\\"),
                            fish_lines(command, "__fish_seen_subcommand_from " + command.name));
    return text;
}

void print_script(const CLI::App& app, const std::string& shell) {
    std::vector<Grammar> commands;
    for (const CLI::App* const command : app.get_subcommands([](const CLI::App* /*any*/) { return true; }))
        commands.push_back(grammar_of(*command));
    const auto script = shell == "bash" ? bash_script : shell == "zsh" ? zsh_script : fish_script;
    if (std::fputs(script(grammar_of(app), commands).c_str(), stdout) < 0 || std::fflush(stdout) != 0)
        throw std::system_error(errno, std::generic_category(), "cannot write the script");
}

} // namespace

void add_completion_command(CLI::App& app) {
    CLI::App& command =
        *app.add_subcommand("completion", "Print a script that completes these commands in a shell");
    const CLI::Option* const shell = command.add_option("SHELL")
                                         ->description("The shell to write it for")
                                         ->type_name("TEXT")
                                         ->check(CLI::IsMember({"bash", "zsh", "fish"}))
                                         ->required();
    command.callback([&app, shell] {
        print_script(app, shell->results().front());
        throw CLI::Success(); // As --help and --version end.
    });
}

} // namespace mote::usage
