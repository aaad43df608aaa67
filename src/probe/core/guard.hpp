#pragma once

#include <condition_variable>
#include <thread>

#include "base/os/running_clock.hpp"
#include "probe/core/context.hpp"
#include "window/desktop.hpp"

namespace vksi {

// The one judge of whether a call has hung. On a thread of its own, it counts a call's time only while
//   - the worker can run,
//   - every display server answers, and
//   - the window is in sight, if one is shown and the call may wait for the screen.
// Each of these ends the worker in its own way if it lasts, so no wait is endless: as a hang, as the loss of a server,
// or with the case unchecked.
class Guard : NonCopyable {
  public:
    // The desktop must outlive the worker.
    Guard(ProbeContext& context, const Desktop& desktop);
    ~Guard();

  private:
    using Duration = RunningClock::duration;

    // What is known of the call that is being made.
    struct CallTimes {
        RunningClock::time_point start{};
        Duration servers_silent{};
        Duration window_hidden{};
    };

    void watch();
    // Returns false once the guard is being destroyed.
    bool sleep_briefly();
    void check(const Activity& activity);
    bool is_overdue(const Activity& activity) const;
    void ping_servers();
    void look_at_window(const Activity& activity);
    void report_hang(const Activity& activity);

    ProbeContext& context_;
    const Desktop& desktop_;
    const Duration timeout_;

    // Only the guard's thread uses these.
    Activity seen_;
    CallTimes call_;
    RunningClock::time_point last_look_;

    std::mutex mutex_;
    std::condition_variable ending_;
    bool is_ending_ = false;
    std::thread thread_;
};

}  // namespace vksi
