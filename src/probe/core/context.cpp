#include "probe/core/context.hpp"

#include "base/os/child_process.hpp"

namespace vksi {

void ProbeContext::move_to(const Place& place) {
    const std::lock_guard lock(sending_);
    place_ = place;
}

Failure ProbeContext::last_failure() const {
    return {.place = place_, .call = last_call_, .driver = place_ == Place{} ? job_.driver : ""};
}

void ProbeContext::announce_call(CallId call) {
    last_call_ = std::move(call);
    const auto is_here = [&](const Failure& it) { return it.call == last_call_ && it.place == place_; };
    for (const Failure& failure : report().failures) {
        if (failure.outcome != FailureKind::failed && is_here(failure) && failure.driver == last_failure().driver)
            throw CallFailed(failure);
    }
    for (const Failure& failure : job_.known_failures) {
        if (is_here(failure)) throw CallFailed(failure);
    }
    if (!run().watched_call.empty() && !report().made_watched_call && code_of(last_call_) == run().watched_call)
        send({.made_watched_call = true});
    const std::lock_guard lock(sending_);
    listener_.about_to_call(place_, last_call_);
}

void ProbeContext::fail(VkResult result) const {
    Failure failure = last_failure();
    failure.result = from_vk(result);
    throw CallFailed(failure);
}

void ProbeContext::fail(const Signal& how) const {
    Failure failure = last_failure();
    failure.signal = how;
    throw CallFailed(failure);
}

void ProbeContext::send(Event event) {
    const std::lock_guard lock(sending_);
    event.place = place_;
    if (event.validation) event.validation->place = place_;
    listener_.hear(event);
    apply(job_.report, event);
}

void ProbeContext::record(const Failure& failure) { send({.failure = failure}); }

bool ProbeContext::has_too_many_timeouts() const { return count_timeouts(job_, place_) >= max_timeouts_per_surface; }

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
    if (result != Result::device_lost) return;
    send({.state = WorkerState::restart});
    end_worker(0);
}

void ProbeContext::restart_after(const Place& place, const Attempt& attempt) {
    sending_.lock();
    listener_.hear({.place = place, .attempt = attempt});
    listener_.hear({.place = place, .state = WorkerState::restart});
    end_worker(0);
}

}  // namespace vksi
