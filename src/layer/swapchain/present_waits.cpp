#include "layer/swapchain/present_waits.hpp"

#include <chrono>

namespace vksi::layer {

void PresentWaits::note_presented(uint64_t id, bool has_reached_driver) {
    if (id == 0) return;
    const std::lock_guard lock(mutex_);
    last_id_ = std::max(last_id_, id);
    if (!has_reached_driver) settled_id_ = last_id_;
    presented_.notify_all();
}

void PresentWaits::settle_all() {
    const std::lock_guard lock(mutex_);
    settled_id_ = last_id_;
}

VkResult PresentWaits::wait(uint64_t id, uint64_t timeout, const RealWait& real_wait,
                            const std::function<VkResult()>& status) {
    using std::chrono::nanoseconds;
    // A driver need not wake those who wait in a swapchain that it retires, so no single wait is long.
    constexpr nanoseconds longest_slice = std::chrono::milliseconds(20);
    const nanoseconds allowed(std::min<uint64_t>(timeout, INT64_MAX));
    const auto start = std::chrono::steady_clock::now();
    while (true) {
        const nanoseconds left =
            std::max<nanoseconds>(allowed - (std::chrono::steady_clock::now() - start), nanoseconds(0));
        const nanoseconds slice = std::min(left, longest_slice);
        std::unique_lock lock(mutex_);
        // A program may wait for an id that it has yet to present, which no real swapchain knows of.
        const bool was_presented = id <= last_id_;
        if (!was_presented) presented_.wait_for(lock, slice);
        if (id <= settled_id_) return VK_SUCCESS;
        lock.unlock();

        const VkResult result = was_presented ? real_wait(static_cast<uint64_t>(slice.count())) : VK_TIMEOUT;
        lock.lock();
        if (id <= settled_id_) return VK_SUCCESS;
        lock.unlock();
        if (result != VK_TIMEOUT) return result;
        if (!was_presented) VKSI_TRY(status());
        if (left == nanoseconds(0)) return VK_TIMEOUT;
    }
}

}  // namespace vksi::layer
