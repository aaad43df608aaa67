#pragma once

#include <condition_variable>
#include <thread>

#include "base/os/child_process.hpp"
#include "probe/core/shown_window.hpp"

namespace vksi {

// A driver may block in any call for as long as its window is out of sight, and the supervisor would call that a hang.
// So a second thread looks for the window whenever a scenario stands still, and calls `give_up` if it is gone or the
// desktop throttles it. If the display server does not even answer, the worker ends as display_lost.
class VisibilityWatchdog : NonCopyable {
  public:
    VisibilityWatchdog(ShownWindow& shown, std::function<void(const Reason&)> give_up)
        : thread_(&VisibilityWatchdog::watch, this, std::ref(shown.target.window(Step::look_for_window)),
                  shown.visibility_timeout(), std::chrono::milliseconds(shown.target.gpu.context.job().timeout_ms),
                  std::move(give_up)) {}
    ~VisibilityWatchdog() {
        {
            const std::lock_guard lock(mutex_);
            ended_ = true;
        }
        ending_.notify_one();
        thread_.join();
    }

    void note_progress() {
        const std::lock_guard lock(mutex_);
        ++progress_;
    }

  private:
    void watch(Window& window, std::chrono::milliseconds visibility_timeout, std::chrono::milliseconds timeout,
               const std::function<void(const Reason&)>& give_up) {
        std::unique_lock lock(mutex_);
        for (uint64_t seen = progress_; !ending_.wait_for(lock, visibility_timeout / 2, [&] { return ended_; });
             seen = progress_) {
            if (progress_ != seen) continue;
            lock.unlock();
            std::future<Reason> answer = std::async(std::launch::async, [&] {
                if (!window.is_in_sight(visibility_timeout)) return OutOfSight().reason;
                return window.is_throttled(visibility_timeout) ? throttled_reason : Reason{};
            });
            // Just before the supervisor would blame the call.
            if (answer.wait_for(timeout * 2 / 3) == std::future_status::timeout) end_worker(display_lost_status);
            const Reason obstacle = answer.get();
            lock.lock();
            // A throttled scenario does move on, a frame at a time.
            const bool is_held_up = progress_ == seen || obstacle.code == ReasonCode::window_throttled;
            if (obstacle && is_held_up && !ended_) give_up(obstacle);
        }
    }

    std::mutex mutex_;
    std::condition_variable ending_;
    bool ended_ = false;
    uint64_t progress_ = 0;
    std::thread thread_;
};

}  // namespace vksi
