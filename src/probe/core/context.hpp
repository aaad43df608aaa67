#pragma once

// What the probe has found and is about to do. Every call is announced before it is made, so that the supervisor can
// name it if the worker never comes back. A later worker meets the same call as a CallFailed instead.

#include <exception>
#include <mutex>

#include "base/vulkan/calls.hpp"
#include "probe/core/job.hpp"
#include "probe/core/window_watch.hpp"
#include "report/vulkan_values.hpp"

namespace vksi {

struct CallFailed : std::exception {
    explicit CallFailed(Failure what_failed) : failure(std::move(what_failed)) {}
    Failure failure;
    std::string detail;
};

// Hears all that a ProbeContext announces and sends, from one thread at a time.
class Listener {
  public:
    virtual ~Listener() = default;
    virtual void about_to_call(const Place& place, const CallId& call) = 0;
    virtual void hear(const Event& event) = 0;
};

// What the main thread is doing, for the Guard.
struct Activity {
    Place place{};
    CallId call{};            // the one that was announced last
    bool is_own_work = true;  // that call is over
    bool is_in_long_wait = false;
    uint64_t number = 0;       // changes with each call, and when it is over
    uint64_t wait_number = 0;  // the same, except that it stays for all the calls of a LongWait
};

class ProbeContext final : public CallMonitor {
  public:
    ProbeContext(Job job, Listener& listener) : job_(std::move(job)), listener_(listener) {}

    const Job& job() const { return job_; }
    const Report& report() const { return job_.report; }
    const RunSettings& run() const { return job_.report.run; }
    const RunSettings& extension_scope() const { return job_.extension_scope ? *job_.extension_scope : run(); }
    bool validates() const { return report().validation.has_value(); }
    std::chrono::milliseconds timeout() const { return std::chrono::milliseconds(job_.timeout_ms); }
    const Place& place() const { return activity_.place; }

    void move_to(const Place& place);

    // Throws CallFailed if the call cost an earlier worker its life.
    void announce(VulkanCall call) override { announce_call(call); }
    // Throws CallFailed if the step cost an earlier worker its life.
    void announce(Step step) { announce_call(step); }
    // Throws CallFailed for the call that was announced last.
    [[noreturn]] void fail(VkResult result) const override;
    // Throws CallFailed for a call that succeeded, but with an answer that is of no use.
    [[noreturn]] void fail(const Signal& how) const;

    // Adds the event to the report, at the present place. A layer's thread may call it too.
    void send(Event event);
    // Says that the last call is over, so that what follows is not charged to it.
    void begin_own_work() { send({}); }
    void record(const Failure& failure);
    // Records a failure in the action, and returns that as the reason why it was not done.
    Reason try_to(const std::function<void()>& action);
    void clean_up(const std::function<void()>& action) override { try_to(action); }
    bool has_too_many_timeouts() const;
    // A lost device may have left anything behind, so a new worker takes over.
    void restart_if_lost(std::optional<Result> result);

    // Any thread may call the functions from here on.

    Activity activity() const;
    WindowWatch& window_watch() { return window_watch_; }
    // Sends a last event, at the present place.
    [[noreturn]] void end_worker_with(const Event& event);
    // Ends the worker in that way only if the condition holds. The main thread cannot move on in between.
    void end_worker_if(const std::function<bool(const Activity&)>& holds, Event event);

  private:
    friend class LongWait;

    Failure failure_of_last_call() const;
    void throw_if_known_to_fail() const;
    void announce_call(CallId call);
    void note_progress();

    Job job_;
    Listener& listener_;
    WindowWatch window_watch_;
    // Guards the listener, and the changes to the activity, which only the main thread makes.
    mutable std::mutex mutex_;
    Activity activity_;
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

// For as long as it lives, the calls are short slices of one wait for the screen. The Guard then looks at the window as
// it would during one long call.
class LongWait : NonCopyable {
  public:
    explicit LongWait(ProbeContext& context) : context_(context) { set(true); }
    ~LongWait() { set(false); }

  private:
    void set(bool is_in_long_wait);

    ProbeContext& context_;
};

}  // namespace vksi
