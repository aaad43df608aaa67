#pragma once

#include "probe/core/gpu.hpp"

namespace vksi {

// The queue that presents, with one command buffer. Throws CallFailed or Unavailable.
class Submitter {
  public:
    Submitter(Gpu& gpu, uint32_t queue_family);

    // Waits for the last submission first.
    VkCommandBuffer begin();
    void change_layout(VkImage image, VkImageLayout from, VkImageLayout to) const;
    void submit(VkSemaphore signal = VK_NULL_HANDLE);
    void wait();

    const LogicalDevice& device;
    VkQueue queue = VK_NULL_HANDLE;
    // Finite as the specification demands, but longer than the supervisor's, which then reports the hang.
    const uint64_t timeout_ns;

  private:
    VkFence fence_ = VK_NULL_HANDLE;
    VkCommandBuffer commands_ = VK_NULL_HANDLE;
    bool in_flight_ = false;
    CleanupStack owned_;
};

VkFence make_fence(const LogicalDevice& device, CleanupStack& owner);

}  // namespace vksi
