#pragma once

// What the probe has found and is about to do. Every call is announced before it is made, so that the
// supervisor can name it if the worker never comes back. A later worker meets the same call as a CallFailed instead.

#include <exception>
#include <mutex>

#include "base/vulkan/calls.hpp"
#include "probe/core/job.hpp"
#include "report/vulkan_values.hpp"

namespace vksi {

struct CallFailed : std::exception {
    explicit CallFailed(Failure what_failed) : failure(std::move(what_failed)) {}
    Failure failure;
    std::string detail;
};

// Hears all that a ProbeContext announces and sends.
class Listener {
  public:
    virtual ~Listener() = default;
    virtual void about_to_call(const Place& place, const CallId& call) = 0;
    virtual void hear(const Event& event) = 0;
};

class ProbeContext final : public CallMonitor {
  public:
    ProbeContext(Job job, Listener& listener) : job_(std::move(job)), listener_(listener) {}

    const Job& job() const { return job_; }
    const Report& report() const { return job_.report; }
    const RunSettings& run() const { return job_.report.run; }
    const RunSettings& extension_scope() const { return job_.extension_scope ? *job_.extension_scope : run(); }
    bool validates() const { return report().validation.has_value(); }
    const Place& place() const { return place_; }

    void move_to(const Place& place);

    // These throw CallFailed if the call cost an earlier worker its life.
    void announce(VulkanCall call) override { announce_call(call); }
    void announce(Step step) { announce_call(step); }
    [[noreturn]] void fail(VkResult result) const override;
    // For a call that succeeded, but with an answer that is of no use.
    [[noreturn]] void fail(const Signal& how) const;

    // For the present place.
    void send(Event event);
    void record(const Failure& failure);
    // Records a failure in the action, and returns that as the reason why it was not done.
    Reason try_to(const std::function<void()>& action);
    void clean_up(const std::function<void()>& action) override { try_to(action); }
    bool has_too_many_timeouts() const;
    // A lost device may have left anything behind, so a new worker takes over.
    void restart_if_lost(std::optional<Result> result);
    // Sends the result of the attempt at `place`, and leaves the rest to a new worker. Any thread may call it.
    [[noreturn]] void restart_after(const Place& place, const Attempt& attempt);

  private:
    Failure last_failure() const;
    void announce_call(CallId call);

    Job job_;
    Listener& listener_;
    Place place_;
    CallId last_call_;
    std::mutex sending_;  // layers may report from threads of their own
};

// Moves the context to a place for as long as it lives.
class ScopedPlace : NonCopyable {
  public:
    ScopedPlace(ProbeContext& context, const Place& place) : context_(context), outer_(context.place()) {
        context.move_to(place);
    }
    ScopedPlace(ProbeContext& context, Phase phase)
        : ScopedPlace(context, {context.place().device, context.place().name, phase}) {}
    ~ScopedPlace() { context_.move_to(outer_); }

  private:
    ProbeContext& context_;
    Place outer_;
};

}  // namespace vksi
