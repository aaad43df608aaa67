#pragma once

#include "probe/vulkan/gpu.hpp"

namespace vksi {

// A timeout for waits that only the Guard is to end. A driver's own clock runs on while the worker is paused, so a
// short one would make a pause look like a failure. It is a week, which no driver's conversion to milliseconds
// overflows.
inline constexpr uint64_t guarded_wait_ns = uint64_t{7} * 24 * 3600 * 1'000'000'000;

// The queue that presents, with one command buffer. Its functions throw CallFailed or Unavailable.
class Submitter {
  public:
    Submitter(Gpu& gpu, uint32_t queue_family);

    // Waits for the last submission, and starts recording.
    VkCommandBuffer begin();
    void change_layout(VkImage image, VkImageLayout from, VkImageLayout to) const;
    void submit(VkSemaphore signal = VK_NULL_HANDLE);
    // Waits for the last submission, if there is one.
    void wait();

    const LogicalDevice& device;
    VkQueue queue = VK_NULL_HANDLE;

  private:
    VkFence fence_ = VK_NULL_HANDLE;
    VkCommandBuffer commands_ = VK_NULL_HANDLE;
    bool in_flight_ = false;
    CleanupStack owned_;
};

// The fence is destroyed by `owner`.
VkFence make_fence(const LogicalDevice& device, CleanupStack& owner);

}  // namespace vksi
