#include "cli/options/options.hpp"

#include "cli/options/operands.hpp"
#include "cli/options/values.hpp"
#include "report/lookup.hpp"
#include "spec/selection.hpp"

namespace vksi {
namespace {

using Words = std::vector<std::string>;

Command take_subcommand(Words& words) {
    if (words.empty()) return Command::probe;
    const Command named = from_text<Command>(words.front()).value_or(Command::probe);
    if (named != Command::probe) words.erase(words.begin());
    return named;
}

bool is_option_for_a_program(std::string_view word) {
    return contains({"--help", "-h", "--event", "--skip-event", "--judge", "--lenient", "--log"},
                    word.substr(0, word.find('=')));
}

// Moves what follows "--" into the options. Without that, `replay` is a probe.
void take_program(Words& words, Options& options) {
    const auto separator = std::ranges::find(words, "--");
    if (separator != words.end()) {
        options.program.command.assign(separator + 1, words.end());
        words.erase(separator, words.end());
    } else if (std::ranges::none_of(words, is_option_for_a_program)) {
        options.command = Command::probe;
    }
}

// As with ls and grep, a bare --color means always.
void complete_bare_colour(Words& words, Command command) {
    // A probe takes no file, so any word after --color is meant for it.
    const auto is_its_value = [&](const std::string& word) {
        return !word.starts_with("-") && (command == Command::probe || from_text<Colour>(lower(word)));
    };
    for (size_t i = 0; i < words.size(); ++i) {
        const bool has_value = i + 1 < words.size() && is_its_value(words[i + 1]);
        if (words[i] == "--color" && !has_value) words[i] = "--color=always";
    }
}

// piglit and deqp-runner add these to the command of every test in an XML profile.
void drop_harness_options(Words& words) {
    if (!contains(words, "piglit") && !contains(words, "--format=piglit")) return;
    std::erase(words, "-auto");
    std::erase(words, "-fbo");
}

void set_file_to_replay(Options& options, const Words& files, const Arguments& typed) {
    const bool has_program = !options.program.command.empty();
    if (files.empty() && has_program && !typed.events.empty()) return;
    if (files.size() != 1 || (options.command == Command::replay && !has_program)) {
        throw UserError("replay takes one FILE or an --event, and a command after --: replay FILE -- COMMAND");
    }
    if (typed.replay) throw UserError("replay has its FILE already, and takes no --replay");
    if (files.front() == "-" && has_program) {
        throw UserError("standard input is the program's, so replay needs its FILE by name");
    }
    options.replay = files.front();
}

void set_files(Options& options, Command named, const Arguments& typed) {
    const Words files = find_files(typed.rest, named, options.command);
    if (named == Command::show && files.empty()) {
        throw UserError("show takes one FILE or more, a folder of them, or - for standard input");
    }
    if (named == Command::diff && files.size() != 2) throw UserError("diff takes two files, OLD and NEW");

    options.baselines = typed.baselines;
    options.replay = typed.replay;
    if (named == Command::replay) {
        set_file_to_replay(options, files, typed);
    } else {
        options.inputs = files;
    }

    Words all_inputs = options.inputs;
    append(all_inputs, options.baselines);
    if (options.replay) all_inputs.push_back(*options.replay);
    if (std::ranges::count(all_inputs, "-") > 1) throw UserError("standard input can be read only once");
}

std::vector<Check> checks_named_in(const Arguments& typed, const Selection& selection) {
    const std::vector<Check> by_case = checks_named_by(selection);
    std::vector<Check> named;
    if (typed.thorough || contains(by_case, Check::thorough)) named.push_back(Check::thorough);
    if (typed.picture || typed.picture_dir || contains(by_case, Check::picture)) named.push_back(Check::picture);
    if (typed.lifecycle || contains(by_case, Check::lifecycle)) named.push_back(Check::lifecycle);
    return named;
}

void refuse_what_needs_swapchains(const Arguments& typed, const std::vector<Check>& named_checks) {
    Words options;
    if (typed.all) options.emplace_back("--all");
    for (const Check check : named_checks) options.push_back(cat("--", check));
    if (typed.timings) options.emplace_back("--timings");
    if (!options.empty()) throw UserError(cat("--query-only creates no swapchain, which ", options.front(), " needs"));
}

RunSettings make_run_settings(const Options& options, const Arguments& typed) {
    const std::vector<Check> named_checks = checks_named_in(typed, options.selection);
    if (typed.query_only) refuse_what_needs_swapchains(typed, named_checks);

    RunSettings run{.query_only = typed.query_only, .timings = typed.timings, .validate = typed.validate};
    if (options.selection != Selection{}) run.filters.push_back(options.selection);
    if (typed.timeout) run.timeout_ms = static_cast<uint32_t>(options.timeout.count());
    for (const Check check : typed.all ? every<Check>() : named_checks) run.turn_on(check);
    if (!named_checks.empty()) run.named_checks = named_checks;
    return run;
}

void complete_program_request(Options& options, const Arguments& typed) {
    ProgramRequest& request = options.program;
    parse_events(typed, request);
    request.file = options.replay.value_or("");
    request.gpu = options.selection.gpu;
    request.lenient = typed.lenient;
    request.log = typed.log;
    request.timeout = typed.timeout;
    if (typed.validate && typed.no_validate) throw UserError("--validate contradicts --no-validate");
    if (typed.validate || typed.no_validate) request.validate = typed.validate;
    if (typed.gpu && !options.replay) {
        throw UserError("--gpu chooses among the GPUs of a FILE; VK_DRIVER_FILES chooses the real driver");
    }
    if (typed.log == "-") throw UserError("standard output is not free for --log; give a file, or /dev/stderr");
    const bool has_options_for_all = typed.timeout || typed.format || typed.json || !typed.outputs.empty();
    if (has_options_for_all && !request.each_event_alone) {
        throw UserError(
            "with a command, --timeout, --format, --json and -o are only for --event all and --judge; see --log");
    }
}

}  // namespace

Options parse_options(std::vector<std::string> words) {
    const Command named = take_subcommand(words);
    Options options{.command = named};
    if (named == Command::replay) take_program(words, options);
    complete_bare_colour(words, options.command);
    drop_harness_options(words);

    const Arguments typed = read_arguments(words, options.command);
    if (typed.version) return {.reply = cat(this_tool().name, " ", this_tool().version, "\n")};
    if (typed.help) return {.reply = help_text(options.command)};

    set_files(options, named, typed);
    options.selection = parse_selection(typed);
    options.skipped = parse_skipped(typed);
    options.outputs = parse_outputs(typed, options.command);
    options.gate = parse_gate(typed, options.command);
    options.picture_dir = typed.picture_dir;
    options.list = typed.list;
    options.details = typed.details;
    options.verbose = typed.verbose;
    if (typed.colour) options.colour = parse_typed<Colour>(*typed.colour, "colour setting");
    if (typed.timeout) options.timeout = parse_timeout(*typed.timeout);
    if (typed.repeat) options.repeat = parse_repeat(*typed.repeat);
    if (options.command == Command::probe) options.run = make_run_settings(options, typed);
    if (options.command == Command::replay) complete_program_request(options, typed);
    return options;
}

}  // namespace vksi
