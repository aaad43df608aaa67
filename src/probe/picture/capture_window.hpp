#pragma once

#include <chrono>

#include "probe/picture/pattern.hpp"
#include "probe/picture/presenter.hpp"
#include "probe/surfaces/shown_window.hpp"

namespace vksi {

// A window that shows one frame at a time and reads it back. Throws CallFailed, or Unavailable for anything that would
// make a verdict unsafe.
class CaptureWindow : public ShownWindow {
  public:
    CaptureWindow(Gpu& gpu, const Desktop& desktop, SurfaceKind host, KnownWindowProblems& earlier_problems);

    std::unique_ptr<Swapchain> create(const SwapchainRequest& request);
    void clear() { target.window(Step::clear_window).clear(); }
    // Presents a newly tagged frame and waits until it is on screen. If none appears, `captured` keeps what it had.
    AfterResize show(const Swapchain& swapchain, const CreateInfo& info, CapturedFrame& captured);

  private:
    // Returns whether the frame was seen whole.
    bool watch(uint32_t tag, std::chrono::milliseconds wait, CapturedFrame& captured);

    Presenter presenter_;
    uint32_t tag_ = 0;
};

}  // namespace vksi
