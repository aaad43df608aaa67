#pragma once

#include "probe/surfaces/window_surface.hpp"

namespace vksi {

// What has cost a long wait once, and gets only a short one until it is gone. Kept from one surface to the next.
struct KnownWindowProblems {
    std::vector<SurfaceKind> windows_stay_hidden;
    std::optional<Extent> size;  // at which the window was last refused, or did not read back
};

// The window was out of sight for a while, as on another workspace, so what happened in it says nothing.
struct OutOfSight : Unavailable {
    OutOfSight() : Unavailable(hidden_reason) {}
};

// Returns whether `done` came true in time. It tries at least once. The pauses grow, so that a quick answer is seen
// quickly and a slow one costs little.
bool poll_until(std::chrono::milliseconds timeout, const std::function<bool()>& done);

inline constexpr Extent base_size{192, 144};
inline constexpr Extent largest_size{304, 288};
// How long a desktop may take to show or resize a window.
inline constexpr std::chrono::milliseconds desktop_timeout{5000};

// A window on the desktop, of the base size at first. Its functions throw CallFailed or Unavailable.
class ShownWindow : NonCopyable {
  public:
    // `patience` is how long a call may wait for the window to come back into sight, before its case is given up.
    ShownWindow(Gpu& gpu, const Desktop& desktop, SurfaceKind host, const char* title,
                KnownWindowProblems& earlier_problems, std::chrono::milliseconds patience);
    ~ShownWindow();

    // Returns whether the window is in sight.
    bool wait_until_shown();
    // Makes throw_if_hidden() disregard what has happened so far.
    void forget_hiding();
    void throw_if_hidden();
    // Call it only when frames are slow, since a driver need not follow the desktop's pace.
    void throw_if_throttled();
    // Where a window has no size of its own, this only notes the size for the next swapchain.
    void resize(Extent size);
    Extent size() const { return size_; }
    // How long a desktop may take to say that the window is in sight.
    std::chrono::milliseconds visibility_timeout() const;

    WindowSurface target;
    KnownWindowProblems& known_problems;

  protected:
    // Returns the usual timeout, or a short one while the window has a known problem.
    std::chrono::milliseconds shortened(std::chrono::milliseconds usual) const;

  private:
    // Returns whether it came into sight.
    bool show(SurfaceKind host, const char* title);
    bool is_in_sight(Step step);

    Extent size_ = base_size;
    bool stayed_hidden_ = false;
};

}  // namespace vksi
