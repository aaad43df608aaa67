#include "probe/scenarios/visibility_watchdog.hpp"

#include "base/process.hpp"

namespace vksi {

VisibilityWatchdog::VisibilityWatchdog(ShownWindow& shown, std::function<void()> on_hidden)
    : thread_(&VisibilityWatchdog::watch, this, std::ref(shown.target.window(Step::look_for_window)),
              shown.visibility_timeout(), std::chrono::milliseconds(shown.target.gpu.context.job().timeout_ms),
              std::move(on_hidden)) {}

VisibilityWatchdog::~VisibilityWatchdog() {
    {
        const std::lock_guard lock(mutex_);
        ended_ = true;
    }
    ending_.notify_one();
    thread_.join();
}

void VisibilityWatchdog::note_progress() {
    const std::lock_guard lock(mutex_);
    ++progress_;
}

void VisibilityWatchdog::watch(Window& window, std::chrono::milliseconds visibility_timeout,
                               std::chrono::milliseconds timeout, const std::function<void()>& on_hidden) {
    std::unique_lock lock(mutex_);
    for (uint64_t seen = progress_; !ending_.wait_for(lock, visibility_timeout / 2, [&] { return ended_; });
         seen = progress_) {
        if (progress_ != seen) continue;
        lock.unlock();
        std::future<bool> answer =
            std::async(std::launch::async, [&] { return window.is_in_sight(visibility_timeout); });
        // Just before the supervisor would blame the call.
        if (answer.wait_for(timeout * 2 / 3) == std::future_status::timeout) end_worker(display_lost_status);
        const bool in_sight = answer.get();
        lock.lock();
        if (!in_sight && !ended_ && progress_ == seen) on_hidden();
    }
}

}  // namespace vksi
