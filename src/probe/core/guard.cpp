#include "probe/core/guard.hpp"

#include <future>

#include "base/os/worker_process.hpp"

namespace vksi {
namespace {

using namespace std::chrono_literals;

// Often enough to keep the RunningClock going.
constexpr auto tick = RunningClock::longest_gap / 4;
// Drawing a PNG is our own work, which a short --timeout must not cut off.
constexpr RunningClock::duration least_time_for_own_work = 10s;

// Asks on one more thread, since the answer may never come. Returns nothing if it has not come in time. That thread is
// then left behind, so the caller must end the worker.
template <class Answer>
std::optional<Answer> ask_within(RunningClock::duration limit, std::function<Answer()> question) {
    std::packaged_task<Answer()> task(std::move(question));
    std::future<Answer> answer = task.get_future();
    std::thread(std::move(task)).detach();
    const RunningClock::time_point deadline = RunningClock::now() + limit;
    while (answer.wait_for(tick) == std::future_status::timeout) {
        if (RunningClock::now() >= deadline) return std::nullopt;
    }
    return answer.get();
}

bool depends_on_window(const Activity& activity) {
    return activity.is_in_long_wait || (!activity.is_own_work && activity.call.is(may_wait_for_screen));
}

}  // namespace

Guard::Guard(ProbeContext& context, const Desktop& desktop)
    : context_(context), desktop_(desktop), timeout_(context.timeout()), thread_(&Guard::watch, this) {}

Guard::~Guard() {
    {
        const std::lock_guard lock(mutex_);
        is_ending_ = true;
    }
    ending_.notify_one();
    thread_.join();
}

void Guard::watch() {
    call_.start = RunningClock::now();
    last_look_ = call_.start;
    try {
        while (sleep_briefly()) check(context_.activity());
    } catch (const std::exception& error) {
        context_.end_worker_with(event_for_early_end(error));
    }
}

bool Guard::sleep_briefly() {
    std::unique_lock lock(mutex_);
    return !ending_.wait_for(lock, tick, [&] { return is_ending_; });
}

void Guard::check(const Activity& activity) {
    const RunningClock::time_point now = RunningClock::now();
    // Ctrl-Z stops only the supervisor, and a call that prints then waits for it. The supervisor has a limit of its
    // own.
    if (activity.number != seen_.number || is_output_blocked()) call_ = {.start = now};
    if (activity.wait_number != seen_.wait_number) last_look_ = now;
    seen_ = activity;

    // Nearly every call has returned by then, so a healthy run pays for none of what follows.
    const bool stands_still = now - last_look_ >= visibility_timeout_for(context_.timeout()) / 2;
    if (!stands_still && !is_overdue(activity)) return;
    ping_servers();
    if (depends_on_window(activity)) look_at_window(activity);
    last_look_ = RunningClock::now();
    if (is_overdue(activity)) report_hang(activity);
}

bool Guard::is_overdue(const Activity& activity) const {
    const Duration limit = activity.is_own_work ? std::max(timeout_, least_time_for_own_work) : timeout_;
    return RunningClock::now() - call_.start - call_.servers_silent - call_.window_hidden >= limit;
}

// All servers are asked, since a layer such as Mesa's device_select talks to them in calls that name no surface.
void Guard::ping_servers() {
    for (const SurfaceKind server : desktop_.servers()) {
        const RunningClock::time_point asked = RunningClock::now();
        const std::optional<bool> is_there =
            ask_within<bool>(timeout_ - call_.servers_silent, [this, server] { return desktop_.ping(server); });
        call_.servers_silent += RunningClock::now() - asked;
        // The next worker does without that server, and makes the call again if it still can.
        if (is_there != true)
            context_.end_worker_with({.failure = Desktop::loss_of_server(server), .state = WorkerState::restart});
    }
}

void Guard::look_at_window(const Activity& activity) {
    const std::optional<WatchedWindow> watched = context_.window_watch().current();
    if (!watched) return;
    const std::optional<Reason> obstacle =
        ask_within<Reason>(timeout_ + 1s, [this] { return context_.window_watch().find_obstacle(); });
    if (!obstacle) {
        context_.end_worker_with({.failure = Desktop::loss_of_server(watched->kind), .state = WorkerState::restart});
    }
    if (!*obstacle) return;

    const Event give_up{.skip_rest = *obstacle, .state = WorkerState::restart};
    if (obstacle->code == ReasonCode::window_throttled) {
        // Frames still come, one a second, so the call may have returned meanwhile.
        context_.end_worker_if([&](const Activity& now) { return now.place == activity.place; }, give_up);
        return;
    }
    call_.window_hidden += RunningClock::now() - last_look_;
    if (call_.window_hidden < watched->patience) return;
    context_.end_worker_if([&](const Activity& now) { return now.wait_number == activity.wait_number; }, give_up);
}

void Guard::report_hang(const Activity& activity) {
    const std::optional<WatchedWindow> watched = context_.window_watch().current();
    Event verdict{.state = WorkerState::timed_out};
    if (watched && !watched->tells_other_threads && depends_on_window(activity)) {
        verdict = {.skip_rest = unwatched_reason, .state = WorkerState::restart};
    }
    context_.end_worker_if([&](const Activity& now) { return now.number == activity.number; }, verdict);
}

}  // namespace vksi
