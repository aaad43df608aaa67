#include "cli/options.hpp"

#include <CLI/CLI.hpp>
#include <cmath>
#include <cstdlib>

#include "analysis/named_rules.hpp"
#include "base/system.hpp"
#include "cli/help_texts.hpp"
#include "report/lookup.hpp"

namespace vksi {
namespace {

// The options as typed, before their names are checked.
struct Typed {
    std::vector<std::string> surfaces, modes, cases, outputs, events, fail_on;
    std::optional<std::string> gpu, format, only_in, timeout, colour;
    bool all = false, json = false, help = false, version = false;
};

class Declarations {
  public:
    explicit Declarations(CLI::App& app) : app_(app) {}

    void flag(const std::string& name, bool& value, const std::string& help) {
        app_.add_flag_callback(
            name, [&value] { value = true; }, help);
    }
    void one(const std::string& name, const std::string& type, std::optional<std::string>& value,
             const std::string& help) {
        app_.add_option_function<std::string>(
                name, [&value](const std::string& text) { value = text; }, help)
            ->type_name(type);
    }
    void many(const std::string& name, const std::string& type, std::vector<std::string>& values,
              const std::string& help) {
        app_.add_option(name, values, help)->type_name(type)->allow_extra_args(false);
    }

  private:
    CLI::App& app_;
};

void declare_replies(Declarations& add, Typed& typed) {
    add.flag("--version", typed.version, "Print the version");
    add.flag("-h,--help", typed.help, "Print this help");
}

void declare_for_program(Declarations& add, Options& options, Typed& typed) {
    add.many("--event", "NAME[@FRAME]", typed.events, "Make this happen once (default frame 10), or all");
    add.many("--fail-on", "LEVEL", typed.fail_on, "error: exit with 1 on an invalid call");
    add.flag("--lenient", options.program.lenient, "Report an invalid call, and then serve it");
    add.one("--log", "FILE", options.program.log, "Write what the program asked for and got");
    add.one("--timeout", "SECONDS", typed.timeout, "--event all: time without progress (default 10)");
    add.one("--format", "FORMAT", typed.format, "--event all: table (default), json or junit");
    add.flag("--json", typed.json, "The same as --format json");
    add.many("-o,--output", "FILE", typed.outputs, "--event all: also write FILE, by its ending");
    add.one("--color", "WHEN", typed.colour, "auto (default), always or never");
    declare_replies(add, typed);
}

void declare_options(CLI::App& app, Options& options, Typed& typed) {
    Declarations add(app);
    const bool probing = options.command == Command::probe;
    const bool diffing = options.command == Command::diff;
    add.one("--gpu", "GPU", typed.gpu, "Only this GPU: index, name or vendor:device");
    if (options.command == Command::replay) return declare_for_program(add, options, typed);
    add.many("--surface", "KIND", typed.surfaces, "Only these surfaces, such as xcb,wayland");
    add.many("--present-mode", "MODE", typed.modes, "Only these present modes, such as fifo,mailbox");
    add.many("--case", "NAME", typed.cases, "Only this case: xcb/fifo/stretch/min/max");
    if (probing) {
        add.flag("--query-only", options.run.query_only, "Create no swapchain; implies --details");
        add.flag("--thorough", options.run.thorough, "Also try mode lists, limits and listed formats");
        add.flag("--picture", options.run.picture, "Also show a test image and check the pixels");
        add.flag("--lifecycle", options.run.lifecycle, "Also present, resize, re-create and more");
        add.flag("--all", typed.all, "The same as --thorough --picture --lifecycle");
        add.flag("--timings", options.run.timings, "Add how long creating and presenting took");
        add.flag("--validate", options.run.validate, "Run under the Khronos validation layer");
        add.flag("--list", options.list, "Only print the names of the cases to be run");
        add.one("--replay", "FILE", options.replay, "Answer as the driver in a saved report did");
        add.one("--timeout", "SECONDS", typed.timeout, "Time allowed for one driver call (default 10)");
    }
    if (!diffing) add.flag("--details", options.details, "Show everything that was queried");
    add.one("--format", "FORMAT", typed.format,
            diffing ? "table (default), json or markdown" : "table, json, markdown, junit, html or piglit");
    add.flag("--json", typed.json, "The same as --format json");
    add.many("-o,--output", "FILE", typed.outputs, "Also write FILE, in the format of its ending");
    if (!diffing) {
        add.one("--picture-dir", "DIR", options.picture_dir, "Save each checked picture as a PNG in DIR");
        add.many("--fail-on", "LEVEL_OR_RULE", typed.fail_on, "Exit with 1 on: error, warning or these rule ids");
        add.one("--only-in", "CALL", typed.only_in, "Count that rule only in this call or struct");
        add.one("--baseline", "FILE", options.baseline, "Exit with 1 only on a regression from FILE");
    }
    add.one("--color", "WHEN", typed.colour, "auto (default), always or never");
    add.flag("-v,--verbose", options.verbose, "Show each step and what drivers print");
    declare_replies(add, typed);
}

// Ours, since CLI11's layout changes from version to version and runs past 80 columns.
std::string help_text(const CLI::App& app, Command command) {
    std::string text = cat(help::openings[static_cast<size_t>(command)], "\n\nOptions:\n");
    for (const CLI::Option* option : app.get_options()) {
        const std::string type = option->get_expected_min() > 0 ? " " + option->get_type_name() : "";
        std::string name = cat("  ", option->get_snames().empty() ? "" : cat("-", option->get_snames().front(), ", "),
                               "--", option->get_lnames().front(), type);
        name.resize(std::max<size_t>(name.size() + 1, 30), ' ');
        text += cat(name, option->get_description(), "\n");
    }
    if (command == Command::probe) text += cat("\n", help::probe_footer, "\n");
    return cat(text, "\nExamples:\n", help::examples[static_cast<size_t>(command)]);
}

std::vector<std::string> options_of(Command command) {
    CLI::App app;
    app.set_help_flag();
    Options options{.command = command};
    Typed typed;
    declare_options(app, options, typed);
    return mapped(app.get_options(), [](const CLI::Option* it) { return "--" + it->get_lnames().front(); });
}

[[noreturn]] void refuse_option(const std::string& word, Command command) {
    const std::string name = word.substr(0, word.find('='));
    if (command != Command::probe && contains(options_of(Command::probe), name)) {
        throw UserError(cat("unknown option '", name, "' for ", command,
                            command == Command::replay ? " with a command" : "", "; see vkscaleinfo ", command,
                            " --help"));
    }
    if (contains(options_of(Command::replay), name))
        throw UserError(cat(name, " is for a program: vkscaleinfo replay ... -- COMMAND"));
    std::string hint = did_you_mean(name, options_of(command));
    const std::optional<Format> format =
        from_text<Format>(typed_name(name.substr(std::min(name.find_first_not_of('-'), name.size()))));
    if (format && command != Command::replay && (command != Command::diff || renders_diff(*format)))
        hint = cat("did you mean '--format ", *format, "'?");
    throw UserError(cat("unknown option '", name, "'; ", hint.empty() ? "see --help" : hint));
}

[[noreturn]] void refuse_argument(const std::string& word) {
    std::error_code ignored;
    std::vector<std::string> choices = options_of(Command::probe);
    choices.insert(choices.begin(), {"show", "diff", "replay"});
    const bool is_subcommand = from_text<Command>(word).value_or(Command::probe) != Command::probe;
    const std::string hint = is_subcommand ? ""
                             : std::filesystem::is_regular_file(to_path(word), ignored)
                                 ? cat("did you mean 'show ", word, "'?")
                                 : did_you_mean(word, choices);
    throw UserError(cat("unexpected argument '", word, "'; ",
                        hint.empty() ? "a subcommand comes first, and is show, diff or replay" : hint));
}

// `named` is the subcommand that was typed.
void take_inputs(const CLI::App& app, Options& options, Command named, bool has_events) {
    const size_t wanted = named == Command::probe ? 0 : named == Command::diff ? 2 : 1;
    bool after_separator = false;
    for (const std::string& word : app.remaining()) {
        if (word == "--" && !after_separator) {
            after_separator = true;
            continue;
        }
        if (named == Command::replay && options.inputs.size() > 1) break;  // the rest is a program's, without its --
        if (word.size() > 1 && word[0] == '-' && !after_separator) refuse_option(word, options.command);
        if (wanted == 0) refuse_argument(word);
        options.inputs.push_back(word);
    }
    if (has_events && options.inputs.empty() && !options.program.command.empty()) return;
    const bool has_its_files = named == Command::show ? !options.inputs.empty() : options.inputs.size() == wanted;
    if (!has_its_files || (options.command == Command::replay && options.program.command.empty())) {
        throw UserError(named == Command::show
                            ? "show takes one FILE or more, a folder of them, or - for standard input"
                        : named == Command::diff
                            ? "diff takes two files, OLD and NEW"
                            : "replay takes one FILE or an --event, and a command after --: replay FILE -- COMMAND");
    }
    if (named == Command::replay) {
        if (options.replay) throw UserError("replay has its FILE already, and takes no --replay");
        options.replay = std::exchange(options.inputs, {}).front();
        if (options.replay == "-" && !options.program.command.empty())
            throw UserError("standard input is the program's, so replay needs its FILE by name");
    }
    const auto from_input =
        std::ranges::count(options.inputs, "-") + (options.baseline == "-") + (options.replay == "-");
    if (from_input > 1) throw UserError("standard input can be read only once");
}

// The items of comma-separated lists. "x11" stands for both of its kinds of surface, and "all" for no filter.
template <class Item, class Parse>
std::vector<Item> parse_list(const std::vector<std::string>& words, Parse parse) {
    std::vector<Item> items;
    bool all = false;
    for (const std::string& word : words) {
        for (const std::string_view part : split(word, ',')) {
            const std::string name = lower(trim(part));
            all = all || name == "all";
            if (name != "all") add_once(items, parse(part));
            if (name.starts_with("x11")) add_once(items, parse("xlib" + name.substr(3)));
        }
    }
    return all ? std::vector<Item>{} : items;
}

Selection parse_selection(const Typed& typed) {
    if (typed.gpu && typed.gpu->empty())
        throw UserError("--gpu needs an index, part of a name, or vendor:device in hex");
    return {repair_utf8(typed.gpu.value_or("")),
            parse_list<SurfaceKind>(typed.surfaces,
                                    [](std::string_view it) { return parse_typed<SurfaceKind>(it, "surface"); }),
            parse_list<PresentMode>(typed.modes,
                                    [](std::string_view it) { return parse_typed<PresentMode>(it, "present mode"); }),
            parse_list<CaseId>(typed.cases, [](std::string_view it) { return parse_case(it.empty() ? "/" : it); })};
}

std::optional<Format> format_of_file(const std::string& file) {
    constexpr std::pair<std::string_view, Format> endings[] = {
        {".json", Format::json}, {".md", Format::markdown}, {".markdown", Format::markdown}, {".xml", Format::junit},
        {".html", Format::html}, {".htm", Format::html},    {".txt", Format::table}};
    for (const auto& [ending, format] : endings) {
        if (lower(file).ends_with(ending)) return format;
    }
    return std::nullopt;
}

// --format is for standard output and for files whose ending says nothing. Once a file has it, the terminal gets the
// table.
std::vector<Output> parse_outputs(const Typed& typed, Command command) {
    std::optional<Format> asked;
    if (typed.format) asked = parse_typed<Format>(*typed.format, "format");
    if (typed.json && asked.value_or(Format::json) != Format::json)
        throw UserError(cat("--json contradicts --format ", *asked));
    if (typed.json) asked = Format::json;
    std::vector<Output> outputs;
    for (const std::string& file : typed.outputs) {
        const std::optional<Format> by_ending = format_of_file(file);
        if (!by_ending && !asked && file != "-" && !is_stream_path(to_path(file))) {
            throw UserError(cat("cannot tell the format of '", file,
                                "'; end it in .json, .md, .xml, .html or .txt, or give --format"));
        }
        outputs.push_back({file == "/dev/stdout" ? "-" : file, by_ending.value_or(asked.value_or(Format::table))});
    }
    if (!find_by(outputs, &Output::file, "-"))
        outputs.push_back({"-", asked && !find_by(outputs, &Output::format, *asked) ? *asked : Format::table});
    for (const Output& output : outputs) {
        if (command == Command::diff && !renders_diff(output.format)) {
            throw UserError(cat("diff cannot write ", output.format, "; choose from table, json, markdown"));
        }
        if (command == Command::replay && !renders_events(output.format))
            throw UserError(cat("--event all cannot write ", output.format, "; choose from table, json, junit"));
    }
    return outputs;
}

std::chrono::milliseconds parse_timeout(const std::string& text) {
    char* end = nullptr;
    const double seconds = std::strtod(text.c_str(), &end);
    const bool in_range = seconds >= 0.001 && seconds <= 86400;
    if (*end != '\0' || !in_range)
        throw UserError(cat("--timeout needs a number of seconds from 0.001 to 86400, not '", text, "'"));
    return std::chrono::milliseconds(std::llround(seconds * 1000));
}

std::optional<Gate> parse_gate(const Typed& typed, const Options& options) {
    Gate gate{.baseline = options.baseline.has_value()};
    for (const std::string& word : typed.fail_on) {
        for (const std::string_view part : split(word, ',')) {
            // Rules judge a driver, so a program has only the levels.
            if (from_text<Severity>(typed_name(part)) || options.command == Command::replay) {
                gate.fail_on = std::min(parse_typed<Severity>(part, "level"), gate.fail_on.value_or(Severity::error));
            } else {
                add_once(gate.rules, parse_rule(part));
            }
        }
    }
    if (typed.only_in) gate.only_in = parse_only_in(*typed.only_in, gate);
    if (!typed.fail_on.empty()) return gate;
    // Against a baseline, any new finding fails the run.
    gate.fail_on = Severity::warning;
    return gate.baseline ? std::optional(gate) : std::nullopt;
}

void settle_run(Options& options, bool all) {
    RunSettings& run = options.run;
    const auto is_named = [&](bool (*kind)(CaseKind)) {
        return std::ranges::any_of(options.selection.cases, kind, &CaseId::variant);
    };
    run.thorough = run.thorough || all || is_named(is_thorough);
    run.picture = run.picture || all || options.picture_dir;
    run.lifecycle = run.lifecycle || all || is_named(is_scenario);
    for (const auto& [asked, name] : {std::pair{all, "--all"},
                                      {run.picture, "--picture"},
                                      {run.thorough, "--thorough"},
                                      {run.lifecycle, "--lifecycle"},
                                      {run.timings, "--timings"}}) {
        if (asked && run.query_only) throw UserError(cat("--query-only creates no swapchain, which ", name, " needs"));
    }
    if (options.selection != Selection{}) run.filters.push_back(options.selection);
}

void parse_events(const Typed& typed, ProgramRequest& program) {
    size_t count = 0;
    for (const std::string& word : typed.events) {
        for (const std::string_view part : split(word, ',')) {
            const size_t at = part.find('@');
            const std::optional<int64_t> frame =
                at == std::string_view::npos ? default_event_frame : parse_integer(part.substr(at + 1));
            if (!frame || *frame < 0 || *frame > 1'000'000'000)
                throw UserError(
                    cat("--event ", part, ": after the @ comes the number of a frame, from 0 to 1000000000"));
            const std::string name = lower(trim(part.substr(0, at)));
            const bool all = name == "all";
            for (const ProgramEvent event :
                 all ? every<ProgramEvent>() : std::vector{parse_typed<ProgramEvent>(name, "event")}) {
                const ScheduledEvent it{event, static_cast<uint32_t>(*frame)};
                if (!all || event != ProgramEvent::none)
                    program.events.push_back(all || at == std::string_view::npos ? scheduled(event, it.frame) : it);
            }
            program.each_event_alone |= all;
            if (++count > 1 && program.each_event_alone) throw UserError("--event all takes no other event beside it");
        }
    }
    if (!program.each_event_alone) std::ranges::stable_sort(program.events, {}, &ScheduledEvent::frame);
}

void settle_program(const Typed& typed, Options& options) {
    ProgramRequest& program = options.program;
    parse_events(typed, program);
    program.file = options.replay.value_or("");
    program.gpu = options.selection.gpu;
    if (typed.gpu && !options.replay)
        throw UserError("--gpu chooses among the GPUs of a FILE; VK_DRIVER_FILES chooses the real driver");
    if (program.log == "-") throw UserError("standard output is not free for --log; give a file, or /dev/stderr");
    if (!program.each_event_alone && (typed.timeout || typed.format || typed.json || !typed.outputs.empty()))
        throw UserError("with a command, --timeout, --format, --json and -o are only for --event all; see --log");
}

bool needs_a_command(std::string_view word) {
    return contains({"--help", "-h", "--event", "--lenient", "--log"}, word.substr(0, word.find('=')));
}

void take_program(std::vector<std::string>& arguments, Options& options) {
    const auto separator = std::ranges::find(arguments, "--");
    if (separator != arguments.end()) {
        options.program.command.assign(separator + 1, arguments.end());
        arguments.erase(separator, arguments.end());
    } else if (std::ranges::none_of(arguments, needs_a_command)) {
        options.command = Command::probe;
    }
}

// As with ls and grep, a bare --color means always.
void complete_bare_colour(std::vector<std::string>& arguments, Command command) {
    for (size_t i = 0; i < arguments.size(); ++i) {
        const bool has_value = i + 1 < arguments.size() && !arguments[i + 1].starts_with("-") &&
                               (command == Command::probe || from_text<Colour>(lower(arguments[i + 1])));
        if (arguments[i] == "--color" && !has_value) arguments[i] = "--color=always";
    }
}

}  // namespace

Options parse_options(std::vector<std::string> arguments) {
    Options options;
    const Command named = from_text<Command>(arguments.empty() ? "" : arguments.front()).value_or(Command::probe);
    if (named != Command::probe) arguments.erase(arguments.begin());
    options.command = named;
    if (named == Command::replay) take_program(arguments, options);
    complete_bare_colour(arguments, options.command);
    // piglit and deqp-runner add these to the command of every test in an XML profile.
    if (contains(arguments, "piglit") || contains(arguments, "--format=piglit"))
        std::erase_if(arguments, [](const std::string& it) { return it == "-auto" || it == "-fbo"; });
    Typed typed;
    CLI::App app;
    app.set_help_flag();
    app.allow_extras();
    app.allow_windows_style_options(false);
    declare_options(app, options, typed);
    try {
        std::ranges::reverse(arguments);
        app.parse(arguments);
    } catch (const CLI::ParseError& error) {
        throw UserError(cat(error.what(), "; see --help"));
    }
    if (typed.help) options.reply = help_text(app, options.command);
    if (typed.version) options.reply = cat(this_tool().name, " ", this_tool().version, "\n");
    if (!options.reply.empty()) return options;

    take_inputs(app, options, named, !typed.events.empty());
    options.selection = parse_selection(typed);
    options.outputs = parse_outputs(typed, options.command);
    options.gate = parse_gate(typed, options);
    if (typed.colour) options.colour = parse_typed<Colour>(*typed.colour, "colour setting");
    if (typed.timeout) options.timeout = parse_timeout(*typed.timeout);
    if (typed.timeout) options.run.timeout_ms = static_cast<uint32_t>(options.timeout.count());
    if (options.command == Command::probe) settle_run(options, typed.all);
    if (options.command == Command::replay) settle_program(typed, options);
    return options;
}

}  // namespace vksi
