#include "probe/core/window_watch.hpp"

namespace vksi {

void WindowWatch::start(Window& window, const WatchedWindow& facts) {
    const std::scoped_lock lock(window_mutex_, facts_mutex_);
    window_ = &window;
    facts_ = facts;
}

void WindowWatch::stop() {
    const std::scoped_lock lock(window_mutex_, facts_mutex_);
    window_ = nullptr;
    facts_.reset();
}

std::optional<WatchedWindow> WindowWatch::current() const {
    const std::lock_guard lock(facts_mutex_);
    return facts_;
}

Reason WindowWatch::find_obstacle() {
    const std::lock_guard lock(window_mutex_);
    const std::optional<WatchedWindow> facts = current();
    if (!facts) return {};
    if (!window_->is_in_sight(facts->visibility_timeout)) return hidden_reason;
    if (window_->is_throttled(facts->visibility_timeout)) return throttled_reason;
    return {};
}

}  // namespace vksi
