#include <cstdlib>
#include <new>

#include "analysis/compare.hpp"
#include "analysis/gate.hpp"
#include "analysis/rules.hpp"
#include "analysis/selection.hpp"
#include "base/environment.hpp"
#include "base/files.hpp"
#include "base/process.hpp"
#include "base/system.hpp"
#include "cli/console.hpp"
#include "cli/options.hpp"
#include "diagnose/layer_switches.hpp"
#include "diagnose/run.hpp"
#include "import/import.hpp"
#include "render/render.hpp"
#include "replay/replay.hpp"

namespace vksi {
namespace {

enum ExitStatus : int {
    report_written = 0,
    tripped = 1,
    user_error = 2,
    no_verdict = 3,
    // As a shell has them.
    program_not_run = 126,
    program_not_found = 127,
};

// Prefixes a complaint with the file that it is about.
void about_file(const std::string& file, const std::function<void()>& action) {
    try {
        action();
    } catch (const UserError& error) {
        throw UserError(cat(file == "-" ? "standard input" : file, ": ", error.what()));
    }
}

// Works out all that follows from a report's data, but for a baseline and a gate.
void conclude_report(Report& report) {
    judge(report);
    add_verdicts(report);
    // Read only if a variable in the report is none of the loader's.
    std::optional<LayerSwitches> switches;
    add_advice(report, {.is_layer_switch = [&](const std::string& it) {
                   return (switches ? *switches : switches.emplace()).is_switch(it);
               }});
}

// An output may take the place of this input only if `may_be_updated`, and only as a JSON report in place of one.
Report load(const Options& options, const std::string& file, bool may_be_updated = false) {
    std::string bytes = read_file(file, starts_as_json);
    for (const Output& output : options.outputs) {
        if (replaces(output.file, file) && !(may_be_updated && output.format == Format::json && starts_as_json(bytes)))
            throw UserError(cat("will not write ", output.file,
                                ": it is also an input, which would be lost; give the output another name"));
    }
    const bool guessed = needs_code_page(bytes);
    Report report;
    about_file(file, [&] { report = import_report(std::move(bytes)); });
    if (guessed) tell(cat(file, " is not Unicode and was read as Windows-1252; if names look wrong, save it as UTF-8"));
    conclude_report(report);
    return report;
}

void check_outputs(const Options& options) {
    if (options.picture_dir) {
        make_folder(*options.picture_dir);
        check_writable(*options.picture_dir + "/picture.png");
    }
    for (const Output& output : options.outputs) check_writable(output.file);
}

Style style_for(const Options& options, const Output& output) {
    const bool to_terminal = output.file == "-" && enable_escapes(Stream::output);
    const bool automatic = options.colour == Colour::auto_ && to_terminal && get_env("NO_COLOR").empty();
    return {.colour = automatic || (options.colour == Colour::always && output.file == "-"),
            .symbols = to_terminal && terminal_takes_utf8(),
            .details = options.details,
            .width = (output.file == "-" ? terminal_width(Stream::output) : std::nullopt).value_or(Style{}.width)};
}

// One output that fails must not cost the others. Returns whether it was written.
bool try_writing(const std::function<void()>& write) {
    try {
        write();
        return true;
    } catch (const UserError& error) {
        tell(error.what());
        return false;
    }
}

bool write_outputs(const Options& options, const auto& content, bool keep_baseline = false) {
    bool all_written = true;
    for (const Output& output : options.outputs) {
        if (keep_baseline && replaces(output.file, options.baseline.value())) {
            tell(cat(output.file, " is left as it was, since the run did not pass against it"));
            continue;
        }
        all_written &=
            try_writing([&] { write_file(output.file, render(content, output.format, style_for(options, output))); });
    }
    return all_written;
}

void save_pictures(const Report& report, const std::string& folder) {
    size_t saved = 0;
    for (const Located& it : attempts_in(report)) {
        const std::string png = from_base64(it.attempt->picture ? it.attempt->picture->png : "").value_or("");
        if (!png.starts_with("\x89PNG")) continue;
        std::string name = cat("gpu", it.device->index, "/", case_of(it), ".png");
        std::ranges::replace(name, '/', '-');
        write_file(cat(folder, "/", name), png);
        ++saved;
    }
    tell(cat("saved ", counted(saved, "picture"), " in ", folder));
}

ExitStatus status_of(const Gate& gate) {
    if (gate.status != GateStatus::inconclusive) return gate.status == GateStatus::pass ? report_written : tripped;
    for (const GateReason& reason : gate.reasons) tell(cat(reason.text, ", so this is no pass"));
    return no_verdict;
}

// The path that a live run and a saved report share.
ExitStatus deliver(const Options& options, Report& report, const std::optional<Report>& baseline) {
    drop_unselected(report, options.selection);
    const std::string left_empty = options.selection == Selection{} ? "" : explain_empty_selection(report);
    if (!left_empty.empty()) add_once(report.notes, left_empty);
    conclude_report(report);
    const bool gated = options.fail_on || baseline;
    // Against a baseline, any new finding fails the run unless --fail-on says otherwise.
    if (gated) report.gate = Gate{options.fail_on.value_or(Severity::warning), baseline.has_value()};
    if (baseline) apply_baseline(report, *baseline);
    // A gate that the report was saved with is shown too, but gives no status.
    if (report.gate) report.gate = evaluate_gate(report);

    bool written = write_outputs(options, report, baseline && report.gate->status != GateStatus::pass);
    if (options.picture_dir) written &= try_writing([&] { save_pictures(report, *options.picture_dir); });
    if (!written) return user_error;
    if (gated) return status_of(*report.gate);
    return options.command == Command::probe && checked_nothing(report) ? no_verdict : report_written;
}

Report probe_machine(const Options& options) {
    const bool keep_pictures = options.picture_dir || find_by(options.outputs, &Output::format, Format::html);
    RunRequest request{options.run, options.timeout, keep_pictures, std::nullopt};
    if (options.replay) {
        request.replay = load(options, *options.replay);
        request.settings.replay = public_path(*options.replay);
    }
    catch_interrupts();
    Console console(options.verbose);
    return collect_report(request, console);
}

ExitStatus replay_program(const Options& options) {
    Report report = load(options, options.replay.value());
    about_file(*options.replay, [&] { drop_unselected(report, options.selection); });
    Console console(false);
    const ProgramReplay replay = prepare_program_replay(report, options.timeout, console);
    for (const std::string& line : replay.notes) tell(line);
    const WithVariables variables(replay.variables);
    const std::error_code error = become_program(options.program);
    tell(cat("cannot run ", options.program.front(), ": ", error.message()));
    return error == std::errc::no_such_file_or_directory ? program_not_found : program_not_run;
}

ExitStatus diff(const Options& options) {
    Report reports[] = {load(options, options.inputs[0]), load(options, options.inputs[1])};
    // A GPU that only one side has is a change, not a mistake.
    const auto has_gpu = [&](const Report& report) {
        return std::ranges::any_of(report.devices, [&](const Device& it) { return selects(options.selection, it); });
    };
    const bool either_has_gpu = has_gpu(reports[0]) || has_gpu(reports[1]);
    for (size_t i = 0; i < 2; ++i) {
        if (either_has_gpu && !has_gpu(reports[i])) reports[i].devices.clear();
        about_file(options.inputs[i], [&] { drop_unselected(reports[i], options.selection); });
    }
    const Diff changes = make_diff(reports[0], reports[1]);
    if (!write_outputs(options, changes)) return user_error;
    return changes.changes.empty() ? report_written : tripped;
}

ExitStatus run_command(const Options& options) {
    if (!options.reply.empty()) {
        write_file("-", options.reply);
        return report_written;
    }
    if (options.command == Command::replay) return replay_program(options);
    check_outputs(options);
    if (options.command == Command::diff) return diff(options);
    std::optional<Report> baseline;
    if (options.baseline) baseline = load(options, *options.baseline, true);
    Report report = options.command == Command::show
                        ? load(options, options.inputs[0], options.selection == Selection{})
                        : probe_machine(options);
    return deliver(options, report, baseline);
}

}  // namespace
}  // namespace vksi

int main(int argc, char** argv) {
    using namespace vksi;
    try {
        const std::vector<std::string> arguments = start_program(argc, argv);
        if (arguments.size() == 2 && arguments[0] == worker_argument) run_worker(arguments[1]);
        // Unwinding from a JSON document that filled the memory needs more of it, and would abort.
        std::set_new_handler([] {
            write_to(Stream::error,
                     "vkscaleinfo: out of memory; an input is too large for this machine or its limits\n");
            std::_Exit(user_error);
        });
        const ExitStatus status = run_command(parse_options(arguments));
        if (interrupted()) exit_as_interrupted();
        return status;
    } catch (const std::exception& error) {
        tell(error.what());
        return user_error;
    }
}
