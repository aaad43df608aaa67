#include "probe/core/context.hpp"

#include "base/process.hpp"
#include "report/lookup.hpp"

namespace vksi {

void ProbeContext::move_to(const Place& place) {
    const std::lock_guard lock(sending_);
    place_ = place;
}

Failure ProbeContext::failure_of(std::string_view call) const {
    return {.place = place_, .call = std::string(call), .driver = place_ == Place{} ? job_.driver : ""};
}

void ProbeContext::announce(std::string_view call, bool of_window) {
    last_call_ = call;
    for (const Failure& failure : report().failures) {
        if (failure.outcome != FailureKind::failed && failure.call == call && failure.place == place_ &&
            failure.driver == failure_of(call).driver) {
            throw CallFailed(failure);
        }
    }
    for (const Failure& failure : job_.known_failures) {
        if (failure.call == call && failure.place == place_) throw CallFailed(failure);
    }
    const std::lock_guard lock(sending_);
    listener_.about_to_call(place_, call, of_window);
}

void ProbeContext::announce(std::string_view driver_call) { announce(driver_call, false); }

void ProbeContext::announce_window_call(std::string_view call) { announce(call, true); }

void ProbeContext::fail(VkResult result) const {
    Failure failure = failure_of(last_call_);
    failure.result = from_vk(result);
    throw CallFailed(failure);
}

void ProbeContext::fail(std::string_view how) const {
    Failure failure = failure_of(last_call_);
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

bool ProbeContext::has_too_many_timeouts() const {
    return count_timeouts(report(), place_) >= max_timeouts_per_surface;
}

std::optional<std::string> ProbeContext::try_to(const std::function<void()>& action) {
    if (has_too_many_timeouts()) return std::string(too_many_timeouts);
    try {
        action();
        return std::nullopt;
    } catch (const CallFailed& failed) {
        record(failed.failure);
        return to_text(failed.failure);
    }
}

void ProbeContext::restart_if_lost(std::optional<Result> result) {
    if (result != Result::device_lost) return;
    send({.signal = WorkerState::restart});
    end_worker(0);
}

void ProbeContext::restart_after(const Place& place, const Attempt& attempt) {
    sending_.lock();
    listener_.hear({.place = place, .attempt = attempt});
    listener_.hear({.place = place, .signal = WorkerState::restart});
    end_worker(0);
}

}  // namespace vksi
