#include <cstdlib>
#include <new>

#include "analysis/compare.hpp"
#include "analysis/gate.hpp"
#include "analysis/selection.hpp"
#include "base/files.hpp"
#include "base/process.hpp"
#include "base/system.hpp"
#include "cli/commands.hpp"
#include "diagnose/run.hpp"
#include "replay/replay.hpp"

namespace vksi {
namespace {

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
    check_outputs(options);
    if (options.command == Command::replay) {
        const ProgramEnd end = replay_program(options);
        if (interrupted() && options.program.each_event_alone) exit_as_interrupted();
        exit_as(end);
    }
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
        if (arguments.size() == 2 && arguments[0] == launcher_argument) run_launcher(arguments[1]);
        // Unwinding from a JSON document that filled the memory needs more of it, and would abort.
        std::set_new_handler([] {
            write_to(Stream::error,
                     "vkscaleinfo: out of memory; an input is too large for this machine or its limits\n");
            std::_Exit(user_error);
        });
        const ExitStatus status = run_command(parse_options(arguments));
        if (interrupted()) exit_as_interrupted();
        return status;
    } catch (const NotStarted& error) {
        tell(error.what());
        return error.not_found ? program_not_found : program_not_run;
    } catch (const std::exception& error) {
        tell(error.what());
        return user_error;
    }
}
