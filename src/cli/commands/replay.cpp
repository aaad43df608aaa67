#include "cli/commands/replay.hpp"

#include "cli/console.hpp"
#include "cli/exit_status.hpp"
#include "cli/inputs.hpp"
#include "cli/outputs.hpp"
#include "program/event_outputs.hpp"
#include "program/event_runs.hpp"
#include "program/event_words.hpp"
#include "program/single_run.hpp"

namespace vksi {
namespace {

ProgramReplay prepare_replay(const Options& options) {
    std::shared_ptr<const Assessment> recorded;
    if (options.replay) {
        const std::optional<std::string>& log = options.program.log;
        if (log && replaces(*log, *options.replay))
            throw UserError(cat("will not write ", *log, ": it is also the file to replay"));
        SavedReport saved = load_report(options, *options.replay);
        about_file(*options.replay, [&] { narrow_down(saved, options.selection, {}); });
        recorded = take_and_assess(saved);
    }
    Console console(false);
    ProgramReplay replay = prepare_program_replay(options.program, recorded.get(), console);
    // A pass needs a frame.
    if (options.gate) replay.recording.logs_frames = true;
    return replay;
}

void announce_run(ProgramEvent event) {
    if (!is_terminal(Stream::error)) return;
    tell(event == ProgramEvent::none ? "the control run" : cat("the run with ", event));
}

ExitStatus try_each_event(const Options& options, const ProgramReplay& replay, UserLog& log) {
    catch_interrupts();
    EventReport report = run_each_event(options.program, replay, options.timeout, log, announce_run);
    add_words(report, options.program, Shell{});
    const auto render_as = [&](Format format, const Style& style) { return render(report, format, style); };
    if (!write_outputs(options, options.outputs, render_as)) return exit_user_error;
    if (report.status == GateStatus::fail || (options.gate && report.has_served_invalid_call)) return exit_fault_found;
    return report.status == GateStatus::pass ? exit_success : exit_no_verdict;
}

ProgramEnd run_once(const Options& options, const ProgramReplay& replay, UserLog& log) {
    const ProgramRequest& request = options.program;
    const WithRecording recording(replay.recording);
    // A plain replay takes this process's place, and needs nothing that can be written.
    const bool is_plain = !replay.recording.logs_frames && !replay.recording.is_validated;
    std::optional<LayerLog> layer_log;
    try {
        layer_log.emplace();
    } catch (const UserError&) {
        if (!is_plain) throw;
    }
    SingleRun run(replay.recording);
    const auto take = [&](const LogEntry& entry) {
        run.add(entry);
        log.add(entry);
    };
    const std::function<bool()> read_log = [&] { return layer_log && layer_log->read(take); };
    const std::function<bool()> while_running = is_plain ? nullptr : read_log;
    const ProgramEnd end = is_plain ? become_program(request.command) : run_program(request.command, while_running);
    throw_if_not_started(end, request.command);
    // The copy of this process that become_program leaves finds no log if the program could not be started.
    if (!read_log() && is_plain) return end;

    log.add(run.totals());
    const SingleVerdict verdict = run.judge(layer_log->is_whole());
    if (verdict.status == GateStatus::fail && options.gate) {
        tell(verdict.remark + ", so this is no pass");
        return {.code = exit_fault_found};
    }
    if (!verdict.remark.empty()) tell(verdict.remark);
    if (!options.gate || verdict.status == GateStatus::pass) return end;
    // A program's own failure says more than "no verdict" would.
    const bool has_failed = (end.killed || end.code != 0) && run.totals().swapchains > 0;
    return has_failed ? end : ProgramEnd{.code = exit_no_verdict};
}

}  // namespace

ProgramEnd run_replay(const Options& options) {
    const ProgramReplay replay = prepare_replay(options);
    UserLog log(options.program.log, replay.answers);
    for (const std::string& line : replay.notes) tell(line);
    const WithVariables variables(replay.variables);
    ProgramEnd end;
    if (options.program.each_event_alone) {
        end.code = try_each_event(options, replay, log);
    } else {
        end = run_once(options, replay, log);
    }
    if (!log.error.empty()) throw UserError(log.error);
    return end;
}

}  // namespace vksi
