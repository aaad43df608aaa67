#include "cli/commands/replay.hpp"

#include "cli/console.hpp"
#include "cli/exit_status.hpp"
#include "cli/inputs.hpp"
#include "cli/outputs.hpp"
#include "program/event_outputs.hpp"
#include "program/event_runs.hpp"
#include "program/event_words.hpp"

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
    return prepare_program_replay(options.program, recorded.get(), console);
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
    if (report.status == GateStatus::fail || (options.gate && report.invalid_calls > 0)) return exit_fault_found;
    return report.status == GateStatus::pass ? exit_success : exit_no_verdict;
}

// The events that were asked for, and that the program did not live to meet.
std::vector<ProgramEvent> find_missed_events(const ProgramRequest& request, const ProgramRun& run) {
    std::vector<ProgramEvent> missed = mapped(request.events, &ScheduledEvent::event);
    for (const ProgramEvent event : run.totals.events) {
        const auto found = std::ranges::find(missed, event);
        if (found != missed.end()) missed.erase(found);
    }
    return missed;
}

void tell_what_was_not_tested(const ProgramRequest& request, const ProgramRun& run) {
    const std::vector<ProgramEvent> missed = find_missed_events(request, run);
    if (run.totals.swapchains == 0) {
        const std::string hint = run.layer_loaded ? "" : cat(" ", layer_not_loaded_hint);
        tell("no swapchain reached the replay layer, so nothing was tested." + hint);
    } else if (!missed.empty()) {
        tell(cat("the program presented ", counted(run.totals.frames, "frame"), ", and ended before ",
                 join_with_and(texts_of(missed))));
    } else if (!request.events.empty() && !run.has_gone_on()) {
        tell("the program presented no frame after the event");
    }
}

// What --fail-on makes of the program's own end.
ProgramEnd apply_gate(const ProgramRequest& request, const ProgramRun& run, const ProgramEnd& end) {
    if (run.totals.invalid_calls > 0) {
        tell("the program made an invalid call, so this is no pass");
        return {.code = exit_fault_found};
    }
    const bool ended_well = !end.killed && end.code == 0;
    const bool missed_an_event = !find_missed_events(request, run).empty();
    if (run.totals.swapchains == 0 || (ended_well && missed_an_event)) return {.code = exit_no_verdict};
    return end;
}

ProgramEnd run_once(const Options& options, const ProgramReplay& replay, UserLog& log) {
    const ProgramRequest& request = options.program;
    const WithRecording recording(replay.recording);
    // A plain replay takes this process's place, and needs nothing that can be written.
    const bool is_plain = !options.gate && !replay.recording.logs_frames;
    std::optional<LayerLog> layer_log;
    try {
        layer_log.emplace();
    } catch (const UserError&) {
        if (!is_plain) throw;
    }
    ProgramRun run;
    const std::function<bool()> read_log = [&] { return layer_log && layer_log->read(run, log); };
    const std::function<bool()> while_running = request.log ? read_log : nullptr;
    const ProgramEnd end = is_plain ? become_program(request.command) : run_program(request.command, while_running);
    throw_if_not_started(end, request.command);
    // The copy of this process that become_program leaves finds no log if the program could not be started.
    if (!read_log() && is_plain) return end;

    log.add(run.totals);
    tell_what_was_not_tested(request, run);
    return options.gate ? apply_gate(request, run, end) : end;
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
