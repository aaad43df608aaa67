#pragma once

#include "layer/dispatch/replay.hpp"

namespace vksi::layer {

class Swapchain;

// An acquire has no queue, so the layer signals through one that another thread may be using. Every call on a queue
// therefore takes its lock.
struct Queue {
    VkQueue handle = VK_NULL_HANDLE;
    uint32_t family = 0;
    std::mutex lock{};
};

// A logical device, as the program created it.
struct LogicalDevice {
    Queue& queue(VkQueue wanted);
    // Waits for nothing but what was submitted before.
    VkResult signal(Queue& on, VkSemaphore semaphore, VkFence fence) const;

    VkDevice handle;
    VkPhysicalDevice gpu;
    Functions vk;
    std::vector<std::string> extensions;
    bool maintenance1_enabled = false;
    bool latest_ready_enabled = false;
    std::vector<std::unique_ptr<Queue>> queues{};
    Registry<VkSwapchainKHR, Swapchain> swapchains{};
};

// Takes a device or a queue.
LogicalDevice& device_of(const void* dispatchable);
void track_device(const std::shared_ptr<LogicalDevice>& device);
// Also destroys the swapchains that the program has left, so the real device must still be there.
void forget_device(VkDevice handle);

// Makes every call on a queue take that queue's lock.
void install_queue_locks(Functions& functions);

}  // namespace vksi::layer
