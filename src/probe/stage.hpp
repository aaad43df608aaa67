#pragma once

#include <chrono>

#include "picture/sheet.hpp"
#include "probe/presenter.hpp"

namespace vksi {

// What has cost a long wait once, and gets only a short one until it is gone. Kept from one surface to the next.
struct Obstacles {
    bool windows_stay_hidden = false;
    std::optional<Extent> size;  // at which the window was last refused, or did not read back
};

// The window was out of sight for a while, as on another workspace, so what it shows says nothing.
struct OutOfSight : Unavailable {
    OutOfSight() : Unavailable("the window was hidden, or on another workspace") {}
};

// A visible window: it shows one frame at a time and reads it back. Throws CallFailed, or Unavailable for anything
// that would make a verdict unsafe.
class Stage {
  public:
    Stage(Gpu& gpu, const Desktop& desktop, SurfaceKind host, Extent size, Extent largest, Obstacles& known_obstacles);

    // Returns whether the window is in sight.
    bool wait_until_shown();
    void resize(Extent size);
    std::unique_ptr<Swapchain> create(const SwapchainRequest& request);
    void clear() { target.window("clearing the window").clear(); }
    // Presents a newly tagged frame and waits until it is on screen. If none appears, `shot` keeps what it had.
    AfterResize show(const Swapchain& swapchain, const CreateInfo& info, Shot& shot);

    Target target;
    Obstacles& obstacles;

  private:
    // Returns whether the frame was seen whole.
    bool watch(uint32_t tag, std::chrono::milliseconds wait, Shot& shot);

    std::chrono::milliseconds patience(std::chrono::milliseconds usual) const;
    void throw_if_hidden();

    std::optional<Presenter> presenter_;
    Extent size_;
    uint32_t tag_ = 0;
    bool stayed_hidden_ = false;
};

}  // namespace vksi
