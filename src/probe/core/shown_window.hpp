#pragma once

#include "probe/core/window_surface.hpp"

namespace vksi {

// What has cost a long wait once, and gets only a short one until it is gone. Kept from one surface to the next.
struct KnownWindowProblems {
    std::vector<SurfaceKind> windows_stay_hidden;
    std::optional<Extent> size;  // at which the window was last refused, or did not read back
};

// The window was out of sight for a while, as on another workspace, so what happened in it says nothing.
struct OutOfSight : Unavailable {
    OutOfSight() : Unavailable(ReasonCode::window_hidden, "the window was hidden, or on another workspace") {}
};

inline const Reason throttled_reason{
    ReasonCode::window_throttled,
    "the desktop throttles the window's frames, as when it is covered or the screen is blank"};

// Tries at least once. The pauses grow, so that a quick answer is seen quickly and a slow one costs little.
bool poll_until(std::chrono::milliseconds timeout, const std::function<bool()>& done);

inline constexpr Extent base_size{192, 144};
inline constexpr Extent largest_size{304, 288};

// A window on the desktop, of the base size at first. Throws CallFailed or Unavailable.
class ShownWindow {
  public:
    ShownWindow(Gpu& gpu, const Desktop& desktop, SurfaceKind host, const char* title,
                KnownWindowProblems& earlier_problems);

    // Returns whether the window is in sight.
    bool wait_until_shown();
    void throw_if_hidden();
    // Only for when frames are slow, since a driver need not follow the desktop's pace.
    void throw_if_throttled();
    // Where a window has no size of its own, this only notes the size for the next swapchain.
    void resize(Extent size);
    Extent size() const { return size_; }
    // How long a desktop may take to say that the window is in sight.
    std::chrono::milliseconds visibility_timeout() const;

    WindowSurface target;
    KnownWindowProblems& known_problems;

  protected:
    std::chrono::milliseconds timeout(std::chrono::milliseconds usual) const;

  private:
    bool is_in_sight(Step step);

    Extent size_ = base_size;
    bool stayed_hidden_ = false;
};

}  // namespace vksi
