#pragma once

#include <chrono>

#include "probe/core/gpu.hpp"
#include "probe/core/shown_window.hpp"
#include "probe/matrix/swapchain.hpp"
#include "probe/picture/pattern.hpp"

namespace vksi {

// Copies images into a swapchain and presents them, one at a time. Waiting on the host after each step leaves no
// semaphore to get wrong. Throws CallFailed or Unavailable.
class Presenter {
  public:
    Presenter(Gpu& gpu, uint32_t queue_family, Extent largest_image);

    struct Presented {
        AfterResize result;  // the worst that acquire or present returned
        bool queued;         // false if acquire gave no image
    };
    Presented present(const Swapchain& swapchain, const SurfaceFormat& format, const Image& image);

    const LogicalDevice& device;

  private:
    void make_staging_buffer(const Gpu& gpu, VkDeviceSize bytes);
    void copy_to(VkImage target, Extent size);
    AfterResize interpret(VkResult result) const;

    ProbeContext& context_;
    const DeviceCalls& vk_;
    Submitter submitter_;
    VkFence acquired_ = VK_NULL_HANDLE;
    VkBuffer staging_ = VK_NULL_HANDLE;
    uint32_t* staged_pixels_ = nullptr;
    CleanupStack owned_;
};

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
