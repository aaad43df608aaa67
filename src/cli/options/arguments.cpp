#include "cli/options/arguments.hpp"

#include <CLI/CLI.hpp>

#include "cli/options/help_texts.hpp"

namespace vksi {
namespace {

// Declares one command's options to CLI11, which writes their values into `typed`.
class CommandLine {
  public:
    explicit CommandLine(Command command) {
        app.set_help_flag();
        app.allow_extras();
        app.allow_windows_style_options(false);
        if (command == Command::replay) {
            declare_for_a_program();
        } else {
            declare_for_reports(command);
        }
        start_group("Other");
        flag("--version", typed.version, "Print the version");
        flag("-h,--help", typed.help, "Print this help");
    }

    Arguments typed;
    CLI::App app;

  private:
    // --help lists the options that follow under this heading.
    void start_group(const std::string& heading) { app.option_defaults()->group(heading); }

    void flag(const std::string& name, bool& is_set, const std::string& help) {
        const auto set = [&is_set] { is_set = true; };
        app.add_flag_callback(name, set, help);
    }

    void value(const std::string& name, const std::string& type, std::optional<std::string>& text,
               const std::string& help) {
        const auto set = [&text](const std::string& given) { text = given; };
        app.add_option_function<std::string>(name, set, help)->type_name(type);
    }

    // For an option that may be repeated.
    void values(const std::string& name, const std::string& type, std::vector<std::string>& texts,
                const std::string& help) {
        app.add_option(name, texts, help)->type_name(type)->allow_extra_args(false);
    }

    void declare_for_a_program() {
        start_group("What the program meets");
        value("--gpu", "GPU", typed.gpu, "This GPU of FILE: index, name or vendor:device");
        values("--event", "NAME[@FRAME]", typed.events, "Make this happen once (default frame 10), or all");
        values("--skip-event", "NAME", typed.skipped_events, "Leave this out of --event all");
        flag("--lenient", typed.lenient, "Report an invalid call, and then serve it");
        start_group("Pass or fail");
        flag("--judge", typed.judge, "Judge the named events, as --event all does");
        flag("--validate", typed.validate, "Insist on the Khronos validation layer");
        flag("--no-validate", typed.no_validate, "--event all: do without that layer");
        values("--fail-on", "LEVEL", typed.fail_on, "error: exit with 1 on an invalid call");
        value("--timeout", "SECONDS", typed.timeout, "--event all: time without progress (default 10)");
        start_group("Output");
        value("--log", "FILE", typed.log, "Write what the program asked for and got");
        value("--format", "FORMAT", typed.format, "--event all: table (default), json or junit");
        flag("--json", typed.json, "The same as --format json");
        values("-o,--output", "FILE", typed.outputs, "--event all: also write FILE, by its ending");
        value("--color", "WHEN", typed.colour, "auto (default), always or never");
    }

    void declare_for_reports(Command command) {
        declare_filters();
        if (command == Command::probe) declare_for_probing();
        declare_outputs(command);
        if (command == Command::diff) return;
        start_group("Pass or fail, as in CI");
        values("--fail-on", "LEVEL_OR_RULE", typed.fail_on, "Exit with 1 on: error, warning, fix or these rules");
        value("--only-in", "CALL", typed.only_in, "Count that rule only in this call or struct");
        values("--baseline", "FILE", typed.baselines, "Exit with 1 only on what FILE does not excuse");
        if (command != Command::probe) return;
        value("--repeat", "N", typed.repeat, "Run up to N times, until a run does not pass");
        flag("--list", typed.list, "Only print the names of the test cases");
    }

    void declare_filters() {
        start_group("What to look at");
        value("--gpu", "GPU", typed.gpu, "Only this GPU: index, name or vendor:device");
        values("--surface", "KIND", typed.surfaces, "Only these surfaces, such as xcb,wayland");
        values("--present-mode", "MODE", typed.modes, "Only these present modes, such as fifo,mailbox");
        values("--case", "NAME", typed.cases, "Only these test cases: xcb/fifo/stretch/min/*");
        values("--skip", "NAME", typed.skipped, "Leave these test cases out; * is any text");
    }

    void declare_for_probing() {
        value("--replay", "FILE", typed.replay, "The GPU of a saved report, or of an example");
        start_group("How much to check");
        flag("--query-only", typed.query_only, "Create no swapchain; implies --details");
        flag("--thorough", typed.thorough, "Also try mode lists, limits and listed formats");
        flag("--picture", typed.picture, "Also show a test image and check the pixels");
        flag("--lifecycle", typed.lifecycle, "Also present, resize, re-create and more");
        flag("--all", typed.all, "Those three checks, wherever they apply");
        flag("--timings", typed.timings, "Add how long creating and presenting took");
        flag("--validate", typed.validate, "Run under the Khronos validation layer");
        value("--timeout", "SECONDS", typed.timeout, "Time allowed for one driver call (default 10)");
    }

    void declare_outputs(Command command) {
        start_group("Output");
        if (command == Command::diff) {
            value("--format", "FORMAT", typed.format, "table (default), json or markdown");
        } else {
            flag("--details", typed.details, "Show all that was queried, and each error in full");
            value("--format", "FORMAT", typed.format, "table, json, csv, markdown, junit, html or piglit");
        }
        flag("--json", typed.json, "The same as --format json");
        values("-o,--output", "FILE", typed.outputs, "Also write FILE, in the format of its ending");
        if (command != Command::diff)
            value("--picture-dir", "DIR", typed.picture_dir, "Save each checked picture as a PNG in DIR");
        value("--color", "WHEN", typed.colour, "auto (default), always or never");
        flag("-v,--verbose", typed.verbose, "Show each step and what drivers print");
    }
};

std::string long_name_of(const CLI::Option* option) { return "--" + option->get_lnames().front(); }

// The layout is ours, since CLI11's changes from version to version and runs past 80 columns.
std::string describe_option(const CLI::Option* option) {
    constexpr size_t name_width = 30;
    std::string name = "  ";
    if (!option->get_snames().empty()) name += cat("-", option->get_snames().front(), ", ");
    name += long_name_of(option);
    if (option->get_expected_min() > 0) name += " " + option->get_type_name();
    name.resize(std::max(name.size() + 1, name_width), ' ');
    return cat(name, option->get_description(), "\n");
}

const HelpText& help_of(Command command) {
    switch (command) {
        case Command::show: return show_help;
        case Command::diff: return diff_help;
        case Command::replay: return replay_help;
        case Command::probe: break;
    }
    return probe_help;
}

}  // namespace

Arguments read_arguments(std::vector<std::string> words, Command command) {
    CommandLine line(command);
    // CLI11 takes them from the back.
    std::ranges::reverse(words);
    try {
        line.app.parse(words);
    } catch (const CLI::ParseError& error) {
        throw UserError(cat(error.what(), "; see --help"));
    }
    line.typed.rest = line.app.remaining();
    return line.typed;
}

std::vector<std::string> options_of(Command command) {
    const CommandLine line(command);
    return mapped(line.app.get_options(), long_name_of);
}

std::string help_text(Command command) {
    const CommandLine line(command);
    const HelpText& help = help_of(command);
    std::string text = cat(help.opening, "\n");
    std::string group;
    for (const CLI::Option* option : line.app.get_options()) {
        if (std::exchange(group, option->get_group()) != option->get_group()) text += cat("\n", group, ":\n");
        text += describe_option(option);
    }
    if (!help.after_options.empty()) text += cat("\n", help.after_options, "\n");
    return cat(text, "\nExamples:\n", help.examples);
}

}  // namespace vksi
