#include "supervisor/supervisor.hpp"

#include "base/os/child_process.hpp"
#include "base/os/running_clock.hpp"
#include "base/text/unicode.hpp"
#include "phrases/early_end.hpp"
#include "supervisor/manifests.hpp"
#include "supervisor/protocol.hpp"
#include "window/desktop.hpp"

namespace vksi {
namespace {

using namespace std::chrono_literals;

// How long a worker that has crashed may take to write down its stack.
constexpr RunningClock::duration time_to_unwind = 2s;

Signal signal_of(const ProcessEnding& ending) {
    if (ending.exit_status == protocol_error_status) return {SignalCode::protocol_error, "Wayland protocol error"};
    if (ending.exit_status) return {SignalCode::exit, ending.description, ending.exit_status};
    return {from_text<SignalCode>(lower(ending.signal)).value_or(SignalCode::other), ending.description};
}

Signal signal_of(const CrashRecord& crash) {
    Signal signal = signal_of(describe({.killed = true, .code = crash.code}));
    signal.stack = stack_in(crash);
    return signal;
}

enum class Next { another_worker, nothing };

// The life of one worker.
class WorkerSession {
  public:
    WorkerSession(Job& job, RunObserver& observer) : job_(job), observer_(observer), child_(pack(job)) {}

    Next run() {
        std::optional<ProcessEnding> ending;
        while (!interrupted()) {
            const ChildProcess::Received received = child_.receive(ending ? 0ms : 50ms);
            if (!received.driver_output.empty()) observer_.driver_output(received.driver_output);
            if (!take(received.events))
                return lose(FailureKind::crashed,
                            {SignalCode::channel_overwritten, "it wrote over the worker's own channel"});
            observer_.tick(job_.report);
            if (last_words_ != WorkerState::none) return after_last_words();
            if (!received.events.empty()) continue;

            // An ending counts only after one more look, since events may have come just before it.
            if (ending && (received.driver_output.empty() || is_beyond_help())) return after_ending(*ending);
            if (!ending) ending = child_.ending();
            if (!ending && is_beyond_help()) return after_silence();
        }
        // What the worker had already found belongs in the partial report.
        if (take(child_.receive(0ms).events)) take_messages(unsent_);
        return Next::nothing;
    }

  private:
    // Returns null unless the worker has crashed.
    const CrashRecord* crash() const {
        const SharedMemory* const shared = child_.shared_memory();
        return shared && shared->crash.code != 0 ? &shared->crash : nullptr;
    }

    // The worker's own Guard ends every wait well within this time, unless the whole process is stuck.
    bool is_beyond_help() {
        const RunningClock::time_point now = RunningClock::now();
        if (crash() && !crashed_at_) crashed_at_ = now;
        if (crashed_at_) return now - *crashed_at_ > time_to_unwind;
        if (child_.is_paused()) was_paused_ = true;
        return now - last_heard_ > 4 * std::chrono::milliseconds(job_.timeout_ms) + 12s;
    }

    Next after_last_words() {
        if (last_words_ == WorkerState::timed_out) return after_hang();
        return last_words_ == WorkerState::restart ? Next::another_worker : Next::nothing;
    }

    Next after_ending(const ProcessEnding& ending) {
        if (crash()) return lose(FailureKind::crashed, signal_of(*crash()));
        if (ending.exit_status == window_closed_status && !job_.window_closed) {
            take_messages(unsent_);
            job_.window_closed = true;
            return Next::another_worker;
        }
        if (ending.exit_status == display_lost_status) return lose(FailureKind::display_lost);
        return lose(FailureKind::crashed, signal_of(ending));
    }

    Next after_silence() {
        if (!was_paused_ || crash()) return after_hang();
        take_messages(unsent_);
        throw RunEnded(EarlyEnd::worker_paused, "the worker process was stopped by a signal, and was not continued");
    }

    Next after_hang() {
        // Unwinding the stack can hang too.
        if (crash()) return lose(FailureKind::crashed, signal_of(*crash()));
        if (last_call_.is_over) {
            last_call_.call = Step::probe;
            return lose(FailureKind::timed_out);
        }
        const Step step = last_call_.call.step;
        const bool waits_for_display = step != Step::none && step != Step::open_loader;
        return lose(waits_for_display ? FailureKind::display_lost : FailureKind::timed_out);
    }

    // Writes down the call that the worker did not come back from.
    Next lose(FailureKind outcome, const Signal& signal = {}) {
        take_messages(unsent_);
        Failure failure{last_call_.place, last_call_.call, outcome,
                        std::nullopt,     signal,          driver_at(job_, last_call_.place)};
        // Xlib ends the worker from whichever thread meets the loss, so a call without a surface is a mere bystander.
        if (outcome == FailureKind::display_lost && !failure.place.name.kind)
            failure = Desktop::loss_of_server(SurfaceKind::xcb);
        if (failure.call.empty())
            throw StartFailure(signal.text.empty() ? "it does not answer" : "it ended with " + signal.text);
        observer_.crash_or_hang(failure);

        const Report before = job_.report;
        apply_crash_or_hang(job_.report, failure);
        // If nothing was learned, the next worker would only die the same way.
        return has_finished_ || before == job_.report ? Next::nothing : Next::another_worker;
    }

    // Takes what is new in shared memory, and these bytes from the pipe. Returns false if either is damaged.
    bool take(const std::string& bytes) {
        const SharedMemory* const shared = child_.shared_memory();
        if (std::optional<std::string> posted = shared ? shared->last_call.read(last_serial_) : std::nullopt) {
            unsent_ = std::move(*posted);
            // The first message there is the last call.
            if (!take_messages(unsent_, 1)) return false;
        }
        unread_ += bytes;
        return take_messages(unread_);
    }

    // Handles and removes the whole messages. Returns false if one is damaged.
    bool take_messages(std::string& bytes, size_t most = SIZE_MAX) {
        std::string_view rest = bytes;
        for (size_t count = 0; count < most; ++count) {
            std::optional<Message> message;
            try {
                message = unpack(rest);
            } catch (const DamagedMessage&) {
                return false;
            }
            if (!message) break;
            if (message->call) handle(*message->call);
            if (message->event) handle(*message->event);
        }
        bytes.erase(0, bytes.size() - rest.size());
        return true;
    }

    void handle(const LastCall& call) {
        last_heard_ = RunningClock::now();
        was_paused_ = false;
        last_call_ = call;
        if (!call.is_over || !job_.tell_every_call) observer_.step(call.place, call.call);
    }

    void handle(const Event& event) {
        if (event.state == WorkerState::refused) throw UserError(event.note);
        if (event.early_end != EarlyEnd::none) throw RunEnded(event.early_end, event.note);
        if (event.failure && event.state == WorkerState::restart) observer_.crash_or_hang(*event.failure);
        apply(job_.report, event);
        if (event.usable_kinds) job_.usable_kinds = event.usable_kinds;
        switch (event.state) {
            case WorkerState::remark: observer_.remark(event.note); break;
            case WorkerState::finished: has_finished_ = true; break;
            case WorkerState::restart:
            case WorkerState::timed_out:
            case WorkerState::torn_down: last_words_ = event.state; break;
            case WorkerState::none:
            case WorkerState::refused: break;
        }
    }

    Job& job_;
    RunObserver& observer_;
    ChildProcess child_;

    std::string unread_;  // from the pipe
    std::string unsent_;  // the events in shared memory, which matter only if the worker never sends them
    uint32_t last_serial_ = 0;

    LastCall last_call_;
    RunningClock::time_point last_heard_ = RunningClock::now();
    std::optional<RunningClock::time_point> crashed_at_;
    bool was_paused_ = false;    // since it was last heard
    bool has_finished_ = false;  // only the teardown is left
    WorkerState last_words_ = WorkerState::none;
};

}  // namespace

void supervise(Job& job, RunObserver& observer) {
    job.tell_every_call = observer.wants_every_step();
    job.newest_minor = newest_safe_minor();
    while (!interrupted() && WorkerSession(job, observer).run() == Next::another_worker) {
    }
}

}  // namespace vksi
