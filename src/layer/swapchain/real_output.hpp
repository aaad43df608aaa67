#pragma once

// What shows the frames of one of the program's swapchains. If the real driver can do all that was asked, that is a
// real swapchain whose images the program gets. Otherwise the program gets the layer's own images, and each is blitted
// into a real swapchain that is made anew whenever the window's size or the present mode changes.

#include "layer/answers/request.hpp"
#include "layer/swapchain/own_images.hpp"
#include "layer/swapchain/present_waits.hpp"
#include "layer/swapchain/real_swapchain.hpp"
#include "layer/swapchain/submission.hpp"

namespace vksi::layer {

// The real image that a present goes to.
struct RealImage {
    VkSwapchainKHR swapchain = VK_NULL_HANDLE;  // null if this frame is not shown
    uint32_t index = 0;
    VkSemaphore ready = VK_NULL_HANDLE;  // what its present waits for
};

// Only set_hdr_metadata() and wait_for_present() may be called beside another function.
class RealOutput : NonCopyable {
  public:
    RealOutput(LogicalDevice& device, std::shared_ptr<SurfaceState> surface, const Request& request);

    // Creates the first real swapchain: as it was asked for if it `fits`, and otherwise one to blit into.
    VkResult create(const Request& request, const VkSurfaceCapabilitiesKHR& real, bool fits, const RealOutput* old);
    VkResult create_own_images(const Request& request, uint32_t count);

    // The first real swapchain's, which lives as long as this. So the program can give it a debug name, for example.
    VkSwapchainKHR handle() const { return first_->handle; }
    Extent first_extent() const { return first_->extent; }
    const std::vector<VkImage>& images() const { return own_ ? own_->images : first_->images(); }
    // Returns null if the images are the real driver's.
    const OwnImages* own_images() const { return own_.get(); }

    // For images that are the real driver's. `info` is passed on as a struct only if the program gave one.
    VkResult acquire_real(const VkAcquireNextImageInfoKHR& info, bool as_struct, uint32_t* index) const;
    // Signals an acquire of an image that the layer has kept, after the last work that reads the image.
    VkResult signal_acquired(uint32_t index, VkSemaphore semaphore, VkFence fence) const;

    // These are the steps of presenting the program's image `index`, in order. The two in the middle are for own
    // images.
    VkResult start_frame(Queue& queue, uint32_t index, std::optional<VkPresentModeKHR> mode);
    // Gives no image, and no error, while the window is minimised or keeps changing.
    VkResult acquire_target(uint32_t index, RealImage& target);
    VkResult record_blit(uint32_t index, const RealImage& target, const Rect& where);
    // Waits for the program's semaphores, whether or not there is a target.
    VkResult submit(uint32_t index, std::span<const VkSemaphore> waits, RealImage& target);
    void note_presented(VkResult real_result, uint64_t present_id, bool id_has_reached_driver);

    // The window's size at the last frame.
    Extent window() const { return window_; }
    bool has_seen_resize() const { return has_seen_resize_; }

    void set_hdr_metadata(const VkHdrMetadataEXT& metadata);
    // `wait_in` makes the program's own call, on a real swapchain and with another timeout.
    VkResult wait_for_present(uint64_t id, uint64_t timeout,
                              const std::function<VkResult(VkSwapchainKHR, uint64_t)>& wait_in,
                              const std::function<VkResult()>& status);

  private:
    VkResult follow_window();
    std::shared_ptr<RealSwapchain> current() const;

    LogicalDevice& device_;
    std::shared_ptr<SurfaceState> surface_;
    VkSwapchainCreateInfoKHR info_;  // without what it pointed to, and with the mode that was last switched to

    std::shared_ptr<RealSwapchain> first_;
    std::shared_ptr<RealSwapchain> real_;           // is changed under the surface's lock
    std::optional<VkHdrMetadataEXT> hdr_metadata_;  // is used under the surface's lock
    std::unique_ptr<OwnImages> own_;
    std::map<uint32_t, Submission> submissions_;  // by image; they stand after what they use, so that they end first
    PresentWaits waits_;

    Extent window_{};
    bool has_seen_resize_ = false;
    bool real_is_stale_ = false;
};

}  // namespace vksi::layer
