#include "supervisor/supervisor.hpp"

#include "base/os/child_process.hpp"
#include "base/os/system.hpp"
#include "supervisor/protocol.hpp"
#include "window/window.hpp"

namespace vksi {
namespace {

using Clock = std::chrono::steady_clock;
using namespace std::chrono_literals;

Signal signal_of(const ChildProcess::Ending& ending) {
    if (ending.exit_status == protocol_error_status) return {SignalCode::protocol_error, "Wayland protocol error"};
    if (ending.exit_status) return {SignalCode::exit, ending.description, ending.exit_status};
    return {from_text<SignalCode>(lower(ending.signal)).value_or(SignalCode::other), ending.description};
}

// The life of one worker.
class WorkerSession {
  public:
    WorkerSession(Job& job, RunObserver& observer) : job_(job), observer_(observer), child_(pack(job)) {}

    // Returns whether another worker is needed.
    bool run() {
        std::optional<ChildProcess::Ending> ending;
        while (!done_ && !interrupted()) {
            const ChildProcess::Received received = child_.receive(ending ? 0ms : 50ms);
            if (!received.driver_output.empty()) observer_.driver_output(received.driver_output);
            if (!take(received.events))
                return lose(FailureKind::crashed,
                            {SignalCode::channel_overwritten, "it wrote over the worker's own channel"});
            observer_.tick(job_.report);
            if (!received.events.empty()) continue;
            // An ending counts only after one more look, since events may have come just before it.
            if (ending && (received.driver_output.empty() || overdue())) {
                if (ending->exit_status == window_closed_status && !job_.window_closed) {
                    take_messages(unsent_);
                    return job_.window_closed = true;
                }
                if (ending->exit_status == display_lost_status) return lose(FailureKind::display_lost);
                return lose(FailureKind::crashed, signal_of(*ending));
            }
            if (!ending) ending = child_.ending();
            if (!ending && overdue())
                return lose(waits_for_display() ? FailureKind::display_lost : FailureKind::timed_out);
        }
        // What the worker had already found belongs in the partial report.
        if (!done_ && take(child_.receive(0ms).events)) take_messages(unsent_);
        return restart_ && !interrupted();
    }

  private:
    bool waits_for_display() const { return step_.call.step != Step::none && step_.call.step != Step::open_loader; }

    bool overdue() const {
        // Starting up and drawing a PNG are our own work, which a short --timeout must not cut off.
        const std::chrono::milliseconds asked(job_.timeout_ms);
        return Clock::now() - heard_ >
               (step_.call.empty() || in_own_work_ ? std::max<std::chrono::milliseconds>(asked, 10s) : asked);
    }

    // Returns false if something is unreadable.
    bool take(const std::string& bytes) {
        std::optional<std::string> latest = child_.last_call() ? child_.last_call()->read(last_serial_) : std::nullopt;
        if (latest && !take_messages(unsent_ = std::move(*latest), 1)) return false;
        return take_messages(unread_ += bytes);
    }

    bool take_messages(std::string& bytes, size_t most = SIZE_MAX) {
        std::string_view rest = bytes;
        for (size_t count = 0; count < most; ++count) {
            std::optional<Message> message;
            try {
                message = unpack(rest);
            } catch (const UserError&) {
                return false;
            }
            if (!message) break;
            if (message->call) handle(*message->call);
            if (message->event) handle(*message->event);
        }
        bytes.erase(0, bytes.size() - rest.size());
        return true;
    }

    void handle(const LastCall& step) {
        heard_ = Clock::now();
        in_own_work_ = step.over;
        step_ = {.place = step.place, .call = step.call, .driver = step.place == Place{} ? job_.driver : ""};
        if (!step.over || !job_.tell_every_call) observer_.step(step.place, step.call);
    }

    void handle(const Event& event) {
        if (event.state == WorkerState::refused) throw UserError(event.note);
        apply(job_.report, event);
        if (event.usable_kinds) job_.usable_kinds = event.usable_kinds;
        if (event.state == WorkerState::remark) observer_.remark(event.note);
        finished_ = finished_ || event.state == WorkerState::finished;
        restart_ = event.state == WorkerState::restart;
        done_ = restart_ || event.state == WorkerState::torn_down;
    }

    bool lose(FailureKind outcome, const Signal& signal = {}) {
        if (step_.call.empty())
            throw UserError(cat("the worker did not start", signal.text.empty() ? "" : ": ", signal.text));
        take_messages(unsent_);
        step_.outcome = outcome;
        step_.signal = signal;
        observer_.crash_or_hang(step_);
        const Report before = job_.report;
        apply_crash_or_hang(job_.report, step_);
        // If nothing was learned, the next worker would only die the same way.
        return !finished_ && !(before == job_.report);
    }

    Job& job_;
    RunObserver& observer_;
    ChildProcess child_;
    std::string unread_;
    std::string unsent_;  // the events in shared memory, which matter only if the worker never sends them
    uint32_t last_serial_ = 0;
    Failure step_;
    Clock::time_point heard_ = Clock::now();
    bool in_own_work_ = false;
    bool finished_ = false;
    bool restart_ = false;
    bool done_ = false;
};

}  // namespace

void supervise(Job& job, RunObserver& observer) {
    job.tell_every_call = observer.wants_every_step();
    job.newest_minor = newest_safe_minor();
    while (!interrupted() && WorkerSession(job, observer).run()) {
    }
}

}  // namespace vksi
