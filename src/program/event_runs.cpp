#include "program/event_runs.hpp"

#include "base/os/private_paths.hpp"
#include "base/text/unicode.hpp"
#include "program/watched_run.hpp"
#include "report/lookup.hpp"

namespace vksi {
namespace {

class EventRuns {
  public:
    EventRuns(WatchedProgram program, bool lenient) : program_(std::move(program)), lenient_(lenient) {}

    EventResult run_control(uint32_t frame) {
        ProgramRun control({ProgramEvent::none, frame}, {}, lenient_);
        // A program that cannot be started even once is the user's mistake, so that error is not caught.
        EventResult result = watch_one(control).result;
        habits_ = control.habits();
        // A program that merely ends or stops may need other arguments, or more time.
        if (result.verdict == EventVerdict::fail && result.outcome != EventOutcome::invalid)
            cast_doubt(result, EventDoubt::control_failed);
        return result;
    }

    EventResult run_and_confirm(ScheduledEvent event) {
        ProgramRun first(event, habits_, lenient_);
        const Watched watched = try_to_watch(first);
        EventResult result = watched.result;
        if (result.verdict != EventVerdict::fail) return result;
        if (result.outcome == EventOutcome::invalid)
            return is_other_message(result) ? confirm_message(watched) : result;
        if (result.outcome == EventOutcome::exited && first.could_have_finished() &&
            own_exit_status() == result.exit_status) {
            cast_doubt(result, EventDoubt::ends_by_itself);
            return result;
        }
        ProgramRun second(event, habits_, lenient_);
        EventResult again = try_to_watch(second).result;
        if (again.doubt == EventDoubt::not_started) return again;
        if (again.verdict != EventVerdict::fail)
            cast_doubt(result, interrupted() ? EventDoubt::interrupted : EventDoubt::not_repeated);
        return result;
    }

    bool has_served_invalid_call() const { return !habits_.served_vuids.empty(); }
    bool all_were_validated() const { return all_were_validated_; }

  private:
    // An invalid call to a swapchain is its own proof. A message about anything else may have nothing to do with the
    // event.
    static bool is_other_message(const EventResult& result) {
        return result.at_fault.type == LogType::validation && !result.at_fault.concerns_presenting;
    }

    // The control run is short, and the program may get this message whenever it runs for longer.
    EventResult confirm_message(const Watched& first) {
        leave_alone_for(2 * first.duration);
        if (!contains(habits_.message_ids, first.result.at_fault.vuid)) return first.result;
        return run_and_confirm(first.result);
    }

    // Runs it without an event, and returns its exit status if it ends in that time.
    std::optional<int32_t> leave_alone_for(std::chrono::milliseconds duration) {
        ProgramRun run({}, habits_, lenient_);
        const std::optional<int32_t> exit_status = try_to_watch(run, duration).exit_status;
        habits_ = run.habits();
        return exit_status;
    }

    std::optional<int32_t> own_exit_status() {
        if (!was_left_alone_) own_exit_status_ = leave_alone_for(program_.timeout + event_duration);
        was_left_alone_ = true;
        return own_exit_status_;
    }

    // The program may have been rebuilt or removed meanwhile, or the system may refuse another process. That must not
    // cost the results of the runs before.
    Watched try_to_watch(ProgramRun& run, std::chrono::milliseconds at_least = {}) {
        try {
            return watch_one(run, at_least);
        } catch (const std::exception& error) {
            EventResult result{run.scheduled_event()};
            result.ending = without_folders(repair_utf8(error.what()));
            cast_doubt(result, EventDoubt::not_started);
            return {result, std::nullopt, {}};
        }
    }

    Watched watch_one(ProgramRun& run, std::chrono::milliseconds at_least = {}) {
        Watched watched = watch(program_, run, at_least);
        const bool needs_validation = run.scheduled_event().event == ProgramEvent::none || run.totals().swapchains > 0;
        if (needs_validation && !run.was_validated()) all_were_validated_ = false;
        return watched;
    }

    WatchedProgram program_;
    bool lenient_;
    Habits habits_;
    bool was_left_alone_ = false;
    std::optional<int32_t> own_exit_status_;
    bool all_were_validated_ = true;
};

// Whether the program keeps presenting without an event, even if it makes mistakes on the way.
bool got_through(const EventResult& control) { return control.verdict == EventVerdict::pass || control.as_in_control; }

// X11 and Win32 promise a real currentExtent, so a program that is only for them may count on it.
bool only_warns(const EventResult& result, const ProgramRequest& request) {
    return request.names_all && result.event == ProgramEvent::no_extent && !result.as_in_control;
}

GateStatus status_of(const EventReport& report, const ProgramRequest& request) {
    const auto has = [&](EventVerdict verdict) {
        return find_by(report.events, &EventResult::verdict, verdict) != nullptr;
    };
    if (report.control.verdict == EventVerdict::fail || has(EventVerdict::fail)) return GateStatus::fail;
    if (report.control.verdict != EventVerdict::pass || has(EventVerdict::inconclusive))
        return GateStatus::inconclusive;
    if (request.validate == true && !report.validated) return GateStatus::inconclusive;
    return has(EventVerdict::pass) || report.events.empty() ? GateStatus::pass : GateStatus::inconclusive;
}

}  // namespace

EventReport run_each_event(const ProgramRequest& request, const ProgramReplay& replay,
                           std::chrono::milliseconds timeout, UserLog& log,
                           const std::function<void(ProgramEvent)>& announce) {
    // Left to itself, AddressSanitizer turns a crash into what looks like an orderly exit.
    const WithVariables sanitizer({"ASAN_OPTIONS=abort_on_error=1:detect_leaks=0:" + get_env("ASAN_OPTIONS")});
    EventRuns runs({request.command, replay.recording, timeout, log}, request.lenient);
    EventReport report{.tool = this_tool(), .answers = replay.answers, .why_not_validated = replay.why_not_validated};
    announce(ProgramEvent::none);
    report.control = runs.run_control(request.events.front().frame);
    for (const ScheduledEvent& event : request.events) {
        if (event.event == ProgramEvent::none) continue;
        EventResult& result = report.events.emplace_back(EventResult{event});
        if (interrupted() || !got_through(report.control)) {
            cast_doubt(result, interrupted() ? EventDoubt::interrupted : EventDoubt::control_failed);
            continue;
        }
        announce(event.event);
        result = runs.run_and_confirm(event);
        if (result.verdict == EventVerdict::fail && only_warns(result, request)) result.verdict = EventVerdict::warn;
    }
    report.has_served_invalid_call = runs.has_served_invalid_call();
    report.validated = runs.all_were_validated();
    report.status = status_of(report, request);
    return report;
}

}  // namespace vksi
