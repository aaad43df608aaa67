#include "program/event_runs.hpp"

#include <cstring>
#include <thread>

#include "base/os/private_paths.hpp"
#include "base/os/running_clock.hpp"
#include "base/text/unicode.hpp"
#include "report/lookup.hpp"

namespace vksi {
namespace {

using namespace std::chrono_literals;

std::vector<std::string> last_lines(std::string_view output) {
    constexpr size_t most = 3;
    std::vector<std::string> lines;
    for (const std::string_view line : split(output, '\n')) {
        if (trim(line).empty() || line.starts_with(layer_line_start)) continue;
        if (lines.size() == most) lines.erase(lines.begin());
        lines.push_back(repair_utf8(trim(line).substr(0, 300)));
    }
    return lines;
}

class EventRuns {
  public:
    EventRuns(const ProgramRequest& request, Recording recording, std::chrono::milliseconds timeout, UserLog& log)
        : request_(request), recording_(std::move(recording)), timeout_(timeout), log_(log) {}

    EventResult run_control(uint32_t frame) {
        ProgramRun control({ProgramEvent::none, frame});
        // A program that cannot be started even once is the user's mistake, so that error is not caught.
        EventResult result = watch(control);
        excused_ = control.served_vuids;
        if (result.verdict == EventVerdict::fail) cast_doubt(result, EventDoubt::control_failed);
        return result;
    }

    EventResult run_and_confirm(ScheduledEvent event) {
        ProgramRun first(event, excused_);
        EventResult result = try_to_watch(first);
        // An invalid call is its own proof.
        if (result.verdict != EventVerdict::fail || result.outcome == EventOutcome::invalid) return result;
        if (result.outcome == EventOutcome::exited && first.could_have_finished() &&
            own_exit_status() == result.exit_status) {
            cast_doubt(result, EventDoubt::ends_by_itself);
            return result;
        }
        ProgramRun second(event, excused_);
        const EventResult again = try_to_watch(second);
        if (again.doubt == EventDoubt::not_started) return again;
        if (again.verdict != EventVerdict::fail)
            cast_doubt(result, interrupted() ? EventDoubt::interrupted : EventDoubt::not_repeated);
        return result;
    }

    uint32_t invalid_calls = 0;

  private:
    // With which it ends if it is left alone for a while.
    std::optional<int32_t> own_exit_status() {
        ProgramRun run;
        if (!left_alone_) left_alone_ = try_to_watch(run, true);
        return left_alone_->exit_status;
    }

    // The program may have been rebuilt or removed meanwhile, or the system may refuse another process. That must not
    // cost the results of the runs before.
    EventResult try_to_watch(ProgramRun& run, bool to_its_end = false) {
        try {
            return watch(run, to_its_end);
        } catch (const std::exception& error) {
            EventResult result{run.scheduled_event()};
            result.ending = without_folders(repair_utf8(error.what()));
            cast_doubt(result, EventDoubt::not_started);
            return result;
        }
    }

    // Until the run is settled, or else `to_its_end`; and never for longer than the timeout without progress.
    EventResult watch(ProgramRun& run, bool to_its_end = false) {
        const ScheduledEvent event = run.scheduled_event();
        recording_.events = {event};
        const WithRecording recording(recording_);
        LayerLog layer_log;
        ChildProcess launcher(join(request_.command, std::string(1, '\0')), launcher_argument);
        const auto allowed = timeout_ + (has_duration(event.event) || to_its_end ? event_duration : 0s);
        std::string output;
        std::optional<ProcessEnding> ending;
        for (auto deadline = RunningClock::now() + allowed; RunningClock::now() < deadline && !interrupted();) {
            const ChildProcess::Received received = launcher.receive(5ms);
            output += received.driver_output;
            output.erase(0, output.size() - std::min<size_t>(output.size(), 16384));
            ending = launcher.ending();
            if (ProgramEnd end; received.events.size() == sizeof end) {
                std::memcpy(&end, received.events.data(), sizeof end);
                throw_if_not_started(end, request_.command);
                ending = describe(end);
            }
            const uint32_t progress = run.progress();
            layer_log.read(run, log_);
            if (run.progress() != progress) deadline = RunningClock::now() + allowed;
            if (ending || (run.is_settled() && !to_its_end)) break;
        }
        log_.add(run.totals);
        invalid_calls += run.totals.invalid_calls;
        EventResult result = run.result(ending);
        if (to_its_end && ending) result.exit_status = ending->exit_status;
        if (interrupted() && !run.is_settled()) cast_doubt(result = {event}, EventDoubt::interrupted);
        if (result.outcome != EventOutcome::recovered)
            result.output = last_lines(output + launcher.receive(0ms).driver_output);
        return result;
    }

    const ProgramRequest& request_;
    Recording recording_;
    std::chrono::milliseconds timeout_;
    UserLog& log_;
    std::vector<std::string> excused_;
    std::optional<EventResult> left_alone_;
};

}  // namespace

EventReport run_each_event(const ProgramRequest& request, const ProgramReplay& replay,
                           std::chrono::milliseconds timeout, UserLog& log,
                           const std::function<void(ProgramEvent)>& announce) {
    // Left to itself, AddressSanitizer turns a crash into what looks like an orderly exit.
    const WithVariables sanitizer({"ASAN_OPTIONS=abort_on_error=1:detect_leaks=0:" + get_env("ASAN_OPTIONS")});
    EventRuns runs(request, replay.recording, timeout, log);
    EventReport report{.tool = this_tool(), .answers = replay.answers};
    announce(ProgramEvent::none);
    report.control = runs.run_control(request.events.front().frame);
    for (const ScheduledEvent& event : request.events) {
        EventResult& result = report.events.emplace_back(EventResult{event});
        if (interrupted() || report.control.verdict != EventVerdict::pass) {
            cast_doubt(result, interrupted() ? EventDoubt::interrupted : EventDoubt::control_failed);
            continue;
        }
        announce(event.event);
        result = runs.run_and_confirm(event);
    }
    report.status = status_of(report.events);
    report.invalid_calls = runs.invalid_calls;
    return report;
}

void run_launcher(const std::string& channel) {
    const ProgramEnd end = run_program(texts_of(split(become_worker(channel, launcher_argument), '\0')));
    send_to_parent({reinterpret_cast<const char*>(&end), sizeof end});
    // It is needed until the parent lets go, to end whatever the program has left.
    for (;;) std::this_thread::sleep_for(1h);
}

}  // namespace vksi
