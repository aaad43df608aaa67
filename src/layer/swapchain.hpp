#pragma once

#include <future>

#include "layer/device.hpp"
#include "layer/real_swapchain.hpp"
#include "layer/scenario_faults.hpp"

namespace vksi::layer {

struct Placement {
    std::optional<Rect> target;  // in the window, and perhaps past it; nothing if nothing is shown
    AfterResize result = AfterResize::success;
};

// What the recorded driver did with an image in a window: what `recorded` saw, or else what was asked for.
// It shares no geometry with the picture check, so that each checks the other.
Placement place(const Combination& asked, const Picture* recorded, Extent image, Extent window, bool resized);

// The order that the specification gives for a present to several swapchains.
VkResult worse(VkResult one, VkResult other);

// The program's swapchain. Where there is nothing to replay, its images are a real swapchain's. Otherwise they are the
// layer's, and each present blits one into a real swapchain that follows the window's size and the present mode.
// As Vulkan demands, one thread at a time acquires, releases, presents or retires.
class Swapchain : NonCopyable {
  public:
    Swapchain(LogicalDevice& device, std::shared_ptr<SurfaceState> surface, const Request& request,
              const VkSurfaceCapabilitiesKHR& real, const Attempt* attempt, const Swapchain* old);
    ~Swapchain();

    VkResult create(const Request& request, const VkSurfaceCapabilitiesKHR& real, const Swapchain* old);
    void retire();
    // The first real swapchain's, which lives as long as this one. So calls that the layer does not know stay valid.
    VkSwapchainKHR handle() const { return first_->handle; }
    const std::vector<VkImage>& images() const { return own_ ? own_->images : first_->images(); }
    // Null if the images are the real driver's.
    const OwnImages* own_images() const { return own_.get(); }
    // Repeats what went wrong in this call, in the picture check or in a scenario.
    VkResult repeat_failure_in_use(VulkanCall call) const;

    // `info` is the program's, or the same made up from its arguments.
    VkResult acquire(VkAcquireNextImageInfoKHR info, bool as_struct, uint32_t* index);
    VkResult release(std::span<const uint32_t> indices);
    VkResult status() const;

    // Nothing if such a present is valid.
    std::optional<BrokenRule> find_broken_rule(uint32_t index, std::optional<VkPresentModeKHR> mode) const;
    // The real image to present, if any, and what that waits for.
    struct Frame {
        VkResult result = VK_SUCCESS;
        VkSwapchainKHR swapchain = VK_NULL_HANDLE;
        uint32_t index = 0;
        VkSemaphore ready = VK_NULL_HANDLE;
        bool is_last = false;  // it is accepted, and then the swapchain is out of date
        std::optional<std::chrono::milliseconds> fence_delay{0};  // nothing if it never signals
    };
    // Whatever comes of the frame, one submission waits for `waits`.
    Frame submit(Queue& queue, uint32_t index, std::optional<VkPresentModeKHR> mode, bool has_fence,
                 std::span<const VkSemaphore> waits);
    // Takes the image back. Returns what the program is told.
    VkResult presented(uint32_t index, const Frame& frame, VkResult real_result, uint64_t present_id);
    VkResult signal_fence(Queue& queue, const Frame& frame, VkFence fence);
    VkResult wait_for_present(uint64_t present_id, uint64_t timeout) const;

    const Attempt* const recorded;

  private:
    VkResult take_image(VkAcquireNextImageInfoKHR info, bool as_struct, uint32_t* index);
    VkResult follow_window(Extent& window);
    VkResult draw(Submission& submission, uint32_t index, Frame& frame);
    void look_for_resize();
    void meet_events(bool in_present);
    VkResult after_events(VkResult result) const;
    bool real_results_stand() const { return recording()->is_live && !own_; }
    VkResult finish_submissions();
    VkResult repeat_lateness(const Progress& now, uint64_t timeout);
    void repeat_fence_faults(Frame& frame) const;
    Progress state() const;
    bool is_retired() const;
    std::shared_ptr<RealSwapchain> current() const;

    LogicalDevice& device_;
    std::shared_ptr<SurfaceState> surface_;
    VkSwapchainCreateInfoKHR info_;  // without what it pointed to, and with the mode that was last switched to
    CaseId name_;
    std::vector<VkPresentModeKHR> modes_;
    const Picture* picture_ = nullptr;
    ScenarioFaults faults_;
    VkSurfaceCapabilitiesKHR offered_;  // when it was created

    std::shared_ptr<RealSwapchain> first_;
    std::shared_ptr<RealSwapchain> real_;  // changed under the surface's lock
    std::unique_ptr<OwnImages> own_;
    std::map<uint32_t, Submission> submissions_;  // by image; after what they use, so that they end first

    std::vector<uint32_t> free_;  // to be handed out without asking the real driver
    std::vector<bool> acquired_;
    uint32_t real_least_images_ = 0;
    VkResult last_result_ = VK_SUCCESS;
    VkResult lasting_result_ = VK_SUCCESS;  // of an event, or of a wrong extent that was served
    bool has_more_images_ = false;          // than were asked for
    bool has_refused_acquire_ = false;      // as out of date
    bool resized_ = false;
    bool real_is_stale_ = false;
    uint64_t last_present_id_ = 0;
    std::atomic<uint64_t> settled_present_id_ = 0;  // the real swapchain will never hear of these
    std::optional<std::chrono::steady_clock::time_point> late_image_due_;
    std::future<void> late_fence_;
};

// Logs and returns what `action` makes of the swapchain, if there is one.
VkResult with_swapchain(VulkanCall call, VkDevice device, VkSwapchainKHR handle, const auto& action) {
    // A VUID is named after the struct that holds the handle, if one does.
    std::string_view owner = to_text(call);
    if (call == VulkanCall::vkAcquireNextImage2KHR) owner = "VkAcquireNextImageInfoKHR";
    if (call == VulkanCall::vkReleaseSwapchainImagesKHR) owner = "VkReleaseSwapchainImagesInfoKHR";
    const std::shared_ptr<Swapchain> swapchain = device_of(device).swapchains.find(handle);
    return logged(
        call, swapchain ? action(*swapchain)
                        : refuse(call, {"the swapchain does not exist", cat("VUID-", owner, "-swapchain-parameter")}));
}

}  // namespace vksi::layer
