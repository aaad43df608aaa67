#include "cli/commands.hpp"

#include "analysis/compare.hpp"
#include "analysis/coverage.hpp"
#include "analysis/rules.hpp"
#include "analysis/selection.hpp"
#include "base/environment.hpp"
#include "base/files.hpp"
#include "base/process.hpp"
#include "base/system.hpp"
#include "cli/console.hpp"
#include "diagnose/machine.hpp"
#include "diagnose/run.hpp"
#include "import/import.hpp"
#include "replay/replay_program.hpp"

namespace vksi {
namespace {

// Prefixes a complaint with the file that it is about.
void about_file(const std::string& file, const std::function<void()>& action) {
    try {
        action();
    } catch (const UserError& error) {
        throw UserError(cat(file == "-" ? "standard input" : file, ": ", error.what()));
    }
}

Report load(const std::string& file) {
    std::string bytes = read_file(file);
    const bool guessed = needs_code_page(bytes);
    Report report;
    about_file(file, [&] { report = import_report(std::move(bytes)); });
    if (guessed) tell(cat(file, " is not Unicode and was read as Windows-1252; if names look wrong, save it as UTF-8"));
    judge(report);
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
    const bool automatic = options.colour == Colour::automatic && to_terminal && get_env("NO_COLOR").empty();
    // Against a baseline, any new finding fails the run unless --fail-on says otherwise.
    const Severity failing = options.fail_on.value_or(options.baseline ? Severity::warning : Severity::error);
    return {.colour = automatic || (options.colour == Colour::always && output.file == "-"),
            .symbols = to_terminal && terminal_takes_utf8(),
            .warnings_fail = failing == Severity::warning,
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

bool write_outputs(const Options& options, const auto& content) {
    bool all_written = true;
    for (const Output& output : options.outputs) {
        all_written &=
            try_writing([&] { write_file(output.file, render(content, output.format, style_for(options, output))); });
    }
    return all_written;
}

void save_pictures(const Report& report, const std::string& folder) {
    size_t saved = 0;
    for (const Device& device : report.devices) {
        for (const Surface& surface : device.surfaces) {
            for (const Mode& mode : surface.present_modes) {
                for (const Attempt& attempt : mode.attempts) {
                    const std::string png = from_base64(attempt.picture ? attempt.picture->png : "").value_or("");
                    if (!png.starts_with("\x89PNG")) continue;
                    std::string name = cat("gpu", device.index, "/", case_of(surface, mode, attempt), ".png");
                    std::replace(name.begin(), name.end(), '/', '-');
                    write_file(cat(folder, "/", name), png);
                    ++saved;
                }
            }
        }
    }
    tell(cat("saved ", counted(saved, "picture"), " in ", folder));
}

bool trips(const Options& options, const Report& report) {
    if (options.baseline && report.baseline_changes) {
        return std::any_of(report.baseline_changes->begin(), report.baseline_changes->end(), [&](const Change& it) {
            return fails_baseline(it) &&
                   it.severity.value_or(Severity::error) >= options.fail_on.value_or(Severity::warning);
        });
    }
    return options.fail_on && std::any_of(report.findings.begin(), report.findings.end(),
                                          [&](const Finding& it) { return it.severity >= *options.fail_on; });
}

// The path that a live run and a saved report share.
ExitStatus deliver(const Options& options, Report& report, const std::optional<Report>& baseline) {
    drop_unselected(report, options.selection);
    const std::string left_empty = options.selection == Selection{} ? "" : explain_empty_selection(report);
    if (!left_empty.empty()) add_once(report.notes, left_empty);
    judge(report);
    if (baseline) apply_baseline(report, *baseline);

    bool written = write_outputs(options, report);
    if (options.picture_dir) written &= try_writing([&] { save_pictures(report, *options.picture_dir); });
    if (!written) return user_error;
    const bool gated = options.fail_on || options.baseline;
    const bool empty = report.summary.surfaces_probed == 0 || !left_empty.empty();
    if (empty && (gated || options.command == Command::probe)) return nothing_probed;
    if (trips(options, report)) return tripped;
    const std::string doubt = gated ? why_inconclusive(report) : "";
    if (!doubt.empty()) tell(cat(doubt, ", so this is no pass"));
    return doubt.empty() ? report_written : nothing_probed;
}

Report probe_machine(const Options& options) {
    const bool keep_pictures = options.picture_dir || find_by(options.outputs, &Output::format, Format::html);
    RunRequest request{options.run, options.timeout, keep_pictures, std::nullopt};
    if (options.replay) {
        request.replay = load(*options.replay);
        request.settings.replay = public_path(*options.replay);
    }
    catch_interrupts();
    Console console(options.verbose);
    return collect_report(request, console);
}

ExitStatus replay_program(const Options& options) {
    Report report = load(options.replay.value());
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
    Report reports[] = {load(options.inputs[0]), load(options.inputs[1])};
    // A GPU that only one side has is a change, not a mistake.
    const auto has_gpu = [&](const Report& report) {
        return std::any_of(report.devices.begin(), report.devices.end(),
                           [&](const Device& it) { return selects(options.selection, it); });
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

}  // namespace

ExitStatus run_command(const Options& options) {
    if (!options.reply.empty()) {
        write_file("-", options.reply);
        return report_written;
    }
    if (options.command == Command::replay) return replay_program(options);
    check_outputs(options);
    if (options.command == Command::diff) return diff(options);
    std::optional<Report> baseline;
    if (options.baseline) baseline = load(*options.baseline);
    Report report = options.command == Command::show ? load(options.inputs[0]) : probe_machine(options);
    return deliver(options, report, baseline);
}

}  // namespace vksi
