#pragma once

#include <future>

#include "layer/dispatch/log.hpp"
#include "layer/faults/scenario_faults.hpp"
#include "layer/swapchain/image_pool.hpp"
#include "layer/swapchain/real_output.hpp"

namespace vksi::layer {

// Returns the graver of two results, in the order that the specification gives for a present to several swapchains.
VkResult worse(VkResult one, VkResult other);

// One present of one swapchain, on its way.
struct PendingPresent {
    VkResult result = VK_SUCCESS;  // as the recorded driver would answer
    RealImage target{};
    bool is_last = false;                                     // it is accepted, and then the swapchain is out of date
    std::optional<std::chrono::milliseconds> fence_delay{0};  // empty if its fence never signals
};

// The program's swapchain. It decides what each call returns, from the recording and the events. Its RealOutput shows
// the frames, and its ImagePool keeps track of the images.
// As Vulkan demands, one thread at a time acquires, releases, presents or retires. Others may wait for presents.
class Swapchain : NonCopyable {
  public:
    // `attempt` is the recorded case that it stands for, and `old` what oldSwapchain names. Both may be null.
    Swapchain(LogicalDevice& device, std::shared_ptr<SurfaceState> surface, const Request& request,
              const VkSurfaceCapabilitiesKHR& real, const Attempt* attempt, const Swapchain* old);
    ~Swapchain();

    VkResult create(const Request& request, const VkSurfaceCapabilitiesKHR& real, const Swapchain* old);
    void retire();
    RealOutput& output() { return output_; }
    // Repeats what went wrong in this call: in the matrix, in the picture check or in a scenario.
    VkResult repeat_recorded_fault(VulkanCall call) const;

    // `info` is the program's, or the same made up from its arguments.
    VkResult acquire(const VkAcquireNextImageInfoKHR& info, bool as_struct, uint32_t* index);
    VkResult release(std::span<const uint32_t> indices);
    // Any thread may call it.
    VkResult status() const;

    // These are the steps of a present, in order.

    // Returns nothing if such a present is valid.
    std::optional<BrokenRule> find_broken_rule(uint32_t index, std::optional<VkPresentModeKHR> mode) const;
    // Whatever comes of the frame, one submission waits for `waits`.
    PendingPresent submit(Queue& queue, uint32_t index, std::optional<VkPresentModeKHR> mode, bool has_fence,
                          std::span<const VkSemaphore> waits);
    // Takes the image back after the real present, and returns what the program is told.
    VkResult finish_present(uint32_t index, const PendingPresent& present, VkResult real_result);
    VkResult signal_fence(Queue& queue, const PendingPresent& present, VkFence fence);

  private:
    uint32_t count_images(const RecordedCapabilities& offered);
    bool can_use_real_images(const Request& request, const VkSurfaceCapabilitiesKHR& real, uint32_t least_images) const;
    VkResult repeat_fault_in_use(VulkanCall call) const;
    VkResult take_image(const VkAcquireNextImageInfoKHR& info, bool as_struct, uint32_t* index);
    VkResult take_real_image(VkAcquireNextImageInfoKHR info, bool as_struct, uint32_t* index);
    VkResult wait_until_image_is_due(uint64_t timeout);
    VkResult blit(uint32_t index, PendingPresent& present);
    void look_for_resize();
    void meet_events(bool in_present);
    VkResult after_events(VkResult result) const;

    Combination combination() const { return name_.combination.value_or(Combination{}); }
    bool scales() const { return combination().scaling != Scaling::none; }
    bool real_results_stand() const { return recording()->is_live && !output_.own_images(); }
    bool is_retired() const;
    Progress progress() const { return {.held = images_.count_held(), .retired = is_retired()}; }
    SwapchainFacts facts() const;

    LogicalDevice& device_;
    std::shared_ptr<SurfaceState> surface_;
    VkSwapchainCreateInfoKHR asked_;  // what it points to is not kept
    CaseId name_;
    std::vector<VkPresentModeKHR> modes_;  // that it may switch to
    VkSurfaceCapabilitiesKHR offered_;     // when it was created
    uint32_t real_least_images_;

    const Attempt* recorded_;
    const Picture* picture_ = nullptr;
    ScenarioFaults faults_;
    RealOutput output_;
    ImagePool images_;

    std::atomic<VkResult> last_result_ = VK_SUCCESS;
    std::atomic<VkResult> lasting_result_ = VK_SUCCESS;  // of an event, or of a wrong extent that was served
    bool has_refused_acquire_ = false;                   // as out of date
    bool was_born_stale_ = false;                        // the window had changed since the program asked for its size
    std::future<void> late_fence_;
};

// Logs and returns what `action` makes of the swapchain, if there is one.
VkResult with_swapchain(VulkanCall call, VkDevice device, VkSwapchainKHR handle, const auto& action) {
    if (const std::shared_ptr<Swapchain> swapchain = device_of(device).swapchains.find(handle)) {
        return logged(call, action(*swapchain));
    }
    // A VUID is named after the struct that holds the handle, if one does.
    std::string_view owner = to_text(call);
    if (call == VulkanCall::vkAcquireNextImage2KHR) owner = "VkAcquireNextImageInfoKHR";
    if (call == VulkanCall::vkReleaseSwapchainImagesKHR) owner = "VkReleaseSwapchainImagesInfoKHR";
    return logged(call, refuse(call, {"the swapchain does not exist", cat("VUID-", owner, "-swapchain-parameter")}));
}

}  // namespace vksi::layer
