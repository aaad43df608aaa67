#pragma once

// Present ids, over a real swapchain that may be replaced at any time. Any thread may use this.

#include <condition_variable>
#include <functional>

#include "layer/dispatch/layer_chain.hpp"

namespace vksi::layer {

class PresentWaits {
  public:
    // Waits in the current real swapchain, for at most so many nanoseconds.
    using RealWait = std::function<VkResult(uint64_t timeout)>;

    // `id` is 0 for a present without one. Unless `has_reached_driver`, the real swapchain will never hear of it.
    void note_presented(uint64_t id, bool has_reached_driver);
    // The real swapchain is about to be replaced, and its successor will know none of the ids so far.
    void settle_all();

    // Returns VK_SUCCESS once that present or a later one is over, or else VK_TIMEOUT or an error of `real_wait` or
    // `status`. The latter gives the state of the program's swapchain.
    VkResult wait(uint64_t id, uint64_t timeout, const RealWait& real_wait, const std::function<VkResult()>& status);

  private:
    std::mutex mutex_;
    std::condition_variable presented_;
    uint64_t last_id_ = 0;
    uint64_t settled_id_ = 0;  // up to this one, there is nothing to wait for
};

}  // namespace vksi::layer
