#pragma once

#include "layer/dispatch/device.hpp"

namespace vksi::layer {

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
