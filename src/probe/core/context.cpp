#include "probe/core/context.hpp"

#include <cstdlib>

#include "base/os/worker_process.hpp"

namespace vksi {

void ProbeContext::move_to(const Place& place) {
    const std::lock_guard lock(mutex_);
    activity_.place = place;
}

Failure ProbeContext::failure_of_last_call() const {
    return {.place = place(), .call = activity_.call, .driver = driver_at(job_, place())};
}

void ProbeContext::throw_if_known_to_fail() const {
    const auto is_here = [&](const Failure& failure) {
        return failure.call == activity_.call && failure.place == place();
    };
    for (const Failure& failure : report().failures) {
        const bool ended_a_worker = failure.outcome != FailureKind::failed;
        if (ended_a_worker && is_here(failure) && failure.driver == driver_at(job_, place())) throw CallFailed(failure);
    }
    for (const Failure& failure : job_.known_failures) {
        if (is_here(failure)) throw CallFailed(failure);
    }
}

// The caller holds the mutex.
void ProbeContext::note_progress() {
    ++activity_.number;
    if (!activity_.is_in_long_wait) ++activity_.wait_number;
}

void ProbeContext::announce_call(CallId call) {
    {
        const std::lock_guard lock(mutex_);
        activity_.call = std::move(call);
        note_progress();
    }
    throw_if_known_to_fail();
    const bool is_watched = !run().watched_call.empty() && code_of(activity_.call) == run().watched_call;
    if (is_watched && !report().made_watched_call) send({.made_watched_call = true});

    const std::lock_guard lock(mutex_);
    listener_.about_to_call(place(), activity_.call);
    activity_.is_own_work = false;
    note_progress();
}

void ProbeContext::fail(VkResult result) const {
    Failure failure = failure_of_last_call();
    failure.result = from_vk(result);
    throw CallFailed(failure);
}

void ProbeContext::fail(const Signal& how) const {
    Failure failure = failure_of_last_call();
    failure.signal = how;
    throw CallFailed(failure);
}

void ProbeContext::send(Event event) {
    const std::lock_guard lock(mutex_);
    event.place = place();
    if (event.validation) event.validation->place = place();
    listener_.hear(event);
    apply(job_.report, event);
    if (event.is_within_call) return;
    activity_.is_own_work = true;
    note_progress();
}

void ProbeContext::record(const Failure& failure) { send({.failure = failure}); }

bool ProbeContext::has_too_many_timeouts() const { return count_timeouts(job_, place()) >= max_timeouts_per_surface; }

Reason ProbeContext::try_to(const std::function<void()>& action) {
    if (has_too_many_timeouts()) return too_many_timeouts;
    try {
        action();
        return {};
    } catch (const CallFailed& failed) {
        record(failed.failure);
        return reason_for(failed.failure);
    }
}

void ProbeContext::restart_if_lost(std::optional<Result> result) {
    if (result == Result::device_lost) end_worker_with({.state = WorkerState::restart});
}

Activity ProbeContext::activity() const {
    const std::lock_guard lock(mutex_);
    return activity_;
}

void ProbeContext::end_worker_with(const Event& event) {
    end_worker_if([](const Activity&) { return true; }, event);
    std::abort();
}

void ProbeContext::end_worker_if(const std::function<bool(const Activity&)>& holds, Event event) {
    const std::lock_guard lock(mutex_);
    if (!holds(activity_)) return;
    event.place = activity_.place;
    event.is_within_call = true;
    listener_.hear(event);
    end_worker(0);
}

void LongWait::set(bool is_in_long_wait) {
    const std::lock_guard lock(context_.mutex_);
    context_.activity_.is_in_long_wait = is_in_long_wait;
    ++context_.activity_.wait_number;
}

}  // namespace vksi
