#include "analysis/selection.hpp"
#include "cli/commands.hpp"
#include "replay/replay.hpp"

namespace vksi {
namespace {

ProgramReplay prepare_replay(const Options& options) {
    std::optional<Report> report;
    if (options.replay) {
        if (options.program.log && replaces(*options.program.log, *options.replay))
            throw UserError(cat("will not write ", *options.program.log, ": it is also the file to replay"));
        report = load(options, *options.replay);
        about_file(*options.replay, [&] { drop_unselected(*report, options.selection); });
    }
    Console console(false);
    return prepare_program_replay(options.program, report ? &*report : nullptr, console);
}

ExitStatus try_each_event(const Options& options, const ProgramReplay& replay, UserLog& log) {
    catch_interrupts();
    EventReport report = run_each_event(options.program, replay, options.timeout, log, [](ProgramEvent event) {
        if (is_terminal(Stream::error))
            tell(event == ProgramEvent::none ? "the control run" : cat("the run with ", event));
    });
    add_advice(report, options.program, {});
    if (!write_outputs(options, report)) return user_error;
    if (report.status == GateStatus::fail || (options.gate && report.invalid_calls > 0)) return tripped;
    return report.status == GateStatus::pass ? report_written : no_verdict;
}

ProgramEnd run_once(const Options& options, const ProgramReplay& replay, UserLog& log) {
    const ProgramRequest& request = options.program;
    const WithRecording recording(replay.recording);
    const bool is_plain = !options.gate && !replay.recording.logs_frames;
    std::optional<LayerLog> layer_log;
    try {
        layer_log.emplace();
    } catch (const UserError&) {
        // A plain replay needs nothing that can be written.
        if (!is_plain) throw;
    }
    ProgramRun run;
    const std::function<bool()> read = [&] { return layer_log && layer_log->read(run, log); };
    const ProgramEnd end =
        started(is_plain ? become_program(request.command) : run_program(request.command, request.log ? read : nullptr),
                request.command);
    // The copy that become_program leaves finds no log if the program could not be started.
    if (!read() && is_plain) return end;
    log.add(run.totals);

    std::vector<ProgramEvent> missed = mapped(request.events, &ScheduledEvent::event);
    for (const ProgramEvent event : run.totals.events) {
        if (const auto found = std::ranges::find(missed, event); found != missed.end()) missed.erase(found);
    }
    const bool is_untested = run.totals.swapchains == 0;
    if (is_untested) {
        tell(cat("no swapchain reached the replay layer, so nothing was tested.", run.layer_loaded ? "" : " ",
                 run.layer_loaded ? "" : layer_not_loaded_hint));
    } else if (!missed.empty()) {
        tell(cat("the program presented ", counted(run.totals.frames, "frame"), ", and ended before ",
                 join_with_and(texts_of(missed))));
    } else if (!request.events.empty() && !run.has_gone_on()) {
        tell("the program presented no frame after the event");
    }
    if (!options.gate) return end;
    if (run.totals.invalid_calls > 0) {
        tell("the program made an invalid call, so this is no pass");
        return {.code = tripped};
    }
    return is_untested || (!missed.empty() && !end.killed && end.code == 0) ? ProgramEnd{.code = no_verdict} : end;
}

}  // namespace

ProgramEnd replay_program(const Options& options) {
    const ProgramReplay replay = prepare_replay(options);
    UserLog log(options.program.log, replay.answers);
    for (const std::string& line : replay.notes) tell(line);
    const WithVariables variables(replay.variables);
    const ProgramEnd end = options.program.each_event_alone ? ProgramEnd{.code = try_each_event(options, replay, log)}
                                                            : run_once(options, replay, log);
    if (!log.error.empty()) throw UserError(log.error);
    return end;
}

}  // namespace vksi
