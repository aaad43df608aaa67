#include <cstdlib>
#include <new>

#include "analysis/compare.hpp"
#include "analysis/named_rules.hpp"
#include "analysis/selection.hpp"
#include "base/files.hpp"
#include "base/process.hpp"
#include "base/system.hpp"
#include "cli/commands.hpp"
#include "diagnose/run.hpp"
#include "replay/replay.hpp"

namespace vksi {
namespace {

Report probe_machine(const Options& options) {
    const bool keep_pictures = options.picture_dir || find_by(options.outputs, &Output::format, Format::html);
    RunRequest request{options.run, options.timeout, keep_pictures, options.list, std::nullopt};
    if (options.gate) request.settings.watched_call = call_named_by(*options.gate);
    if (options.replay) {
        request.replay = load(options, *options.replay);
        request.settings.replay = public_path(*options.replay);
    }
    catch_interrupts();
    Console console(options.verbose);
    return collect_report(request, console);
}

ExitStatus list_cases(const Options& options) {
    Report report = probe_machine(options);
    drop_unselected(report, options.selection);
    std::vector<std::string> lines;
    for (const auto& on_each_gpu : group_equal(attempts_in(report), [](const Located& it) { return case_of(it); })) {
        if (std::ranges::any_of(on_each_gpu, [](const Located& it) { return !it.attempt->reason; }))
            lines.push_back(cat(case_of(on_each_gpu.front()), "\n"));
    }
    write_file("-", join(lines, ""));
    if (report.source != Source::probe) tell("these are the cases of a replay");
    // A harness that is built from the list would never learn of these.
    std::vector<std::string> gaps;
    for (const Failure& it : report.failures) {
        if (!it.call.is_teardown())
            gaps.push_back(
                cat("cases may be missing, since ", it, it.place.name.kind ? cat(" on ", it.place.name) : ""));
    }
    for (const CaseId& it : unchecked_parts(report, false)) gaps.push_back(name_part(it) + " is not offered here");
    if (lines.empty() && gaps.empty()) gaps.emplace_back("no case would be run; without --list, the report says why");
    for (const std::string& gap : gaps) tell(gap);
    return gaps.empty() ? report_written : no_verdict;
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
    if (options.list) return list_cases(options);
    check_outputs(options);
    if (options.command == Command::replay) {
        const ProgramEnd end = replay_program(options);
        if (interrupted() && options.program.each_event_alone) exit_as_interrupted();
        exit_as(end);
    }
    if (options.command == Command::diff) return diff(options);
    std::optional<Report> baseline;
    if (options.baseline) baseline = load(options, *options.baseline, true);
    if (options.command == Command::show) return show(options, baseline);
    Report report = probe_machine(options);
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
