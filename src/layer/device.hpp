#pragma once

#include "layer/replay.hpp"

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

// Of a device or a queue.
LogicalDevice& device_of(const void* dispatchable);

// What the layer submits for a present. Each image has one, which is used again when that image is presented again.
class Submission : NonCopyable {
  public:
    explicit Submission(const LogicalDevice& device) : device_(device) {}
    ~Submission();

    // Waits for its last use.
    VkResult start(Queue& on);
    VkResult finish();
    VkResult begin_commands(VkCommandBuffer& commands);
    // Also waits for `real_acquired` if it has commands.
    VkResult submit(std::span<const VkSemaphore> waits, VkSemaphore signal);

    Queue* queue = nullptr;  // of its last use
    VkSemaphore real_acquired = VK_NULL_HANDLE;

  private:
    const LogicalDevice& device_;
    VkFence fence_ = VK_NULL_HANDLE;
    VkCommandPool pool_ = VK_NULL_HANDLE;
    VkCommandBuffer commands_ = VK_NULL_HANDLE;
    bool has_commands_ = false;
    bool in_flight_ = false;
};

}  // namespace vksi::layer
