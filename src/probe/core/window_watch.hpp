#pragma once

// Lets the Guard's thread look at the window that the main thread shows.

#include <mutex>

#include "window/window.hpp"

namespace vksi {

inline const Reason hidden_reason{ReasonCode::window_hidden, "the window was hidden, or on another workspace"};
inline const Reason throttled_reason{
    ReasonCode::window_throttled,
    "the desktop throttles the window's frames, as when it is covered or the screen is blank"};
inline const Reason unwatched_reason{
    ReasonCode::window_unwatched,
    "a call did not return, and this system does not tell whether the window was in sight meanwhile"};

// How long a desktop may take to say that a window is in sight, under this --timeout.
inline std::chrono::milliseconds visibility_timeout_for(std::chrono::milliseconds timeout) {
    return std::min(std::chrono::milliseconds(500), timeout / 4);
}

struct WatchedWindow {
    SurfaceKind kind;
    std::chrono::milliseconds visibility_timeout;
    std::chrono::milliseconds patience;  // how long a call may wait for it to come back into sight
    bool tells_other_threads;
};

// Any thread may call each of its functions.
class WindowWatch {
  public:
    void start(Window& window, const WatchedWindow& facts);
    // Waits for a look that is under way, after which the window may be destroyed.
    void stop();

    // Returns nothing while no window is shown. It never waits for the desktop.
    std::optional<WatchedWindow> current() const;
    // Asks the desktop whether it hides or throttles the window. Returns no reason if it does not.
    Reason find_obstacle();

  private:
    mutable std::mutex facts_mutex_;
    std::optional<WatchedWindow> facts_;
    std::mutex window_mutex_;
    Window* window_ = nullptr;
};

}  // namespace vksi
