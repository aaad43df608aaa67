#pragma once

#include <condition_variable>
#include <thread>

#include "probe/core/shown_window.hpp"

namespace vksi {

// A driver may block in any call for as long as its window is out of sight, and the supervisor would call that a hang.
// So a second thread looks for the window whenever a scenario stands still, and calls `on_hidden` if it is gone.
// If the display server does not even answer, the worker ends as display_lost.
class VisibilityWatchdog {
  public:
    VisibilityWatchdog(ShownWindow& shown, std::function<void()> on_hidden);
    VisibilityWatchdog(const VisibilityWatchdog&) = delete;
    VisibilityWatchdog& operator=(const VisibilityWatchdog&) = delete;
    ~VisibilityWatchdog();

    void note_progress();

  private:
    void watch(Window& window, std::chrono::milliseconds visibility_timeout, std::chrono::milliseconds timeout,
               const std::function<void()>& on_hidden);

    std::mutex mutex_;
    std::condition_variable ending_;
    bool ended_ = false;
    uint64_t progress_ = 0;
    std::thread thread_;
};

}  // namespace vksi
