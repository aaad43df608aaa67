#pragma once

#include <chrono>

#include "picture/sheet.hpp"
#include "probe/presenter.hpp"
#include "probe/shown_window.hpp"

namespace vksi {

// A window that shows one frame at a time and reads it back. Throws CallFailed, or Unavailable for anything that would
// make a verdict unsafe.
class Stage : public ShownWindow {
  public:
    Stage(Gpu& gpu, const Desktop& desktop, SurfaceKind host, Obstacles& known_obstacles);

    std::unique_ptr<Swapchain> create(const SwapchainRequest& request);
    void clear() { target.window("clearing the window").clear(); }
    // Presents a newly tagged frame and waits until it is on screen. If none appears, `shot` keeps what it had.
    AfterResize show(const Swapchain& swapchain, const CreateInfo& info, Shot& shot);

  private:
    // Returns whether the frame was seen whole.
    bool watch(uint32_t tag, std::chrono::milliseconds wait, Shot& shot);

    Presenter presenter_;
    uint32_t tag_ = 0;
};

}  // namespace vksi
