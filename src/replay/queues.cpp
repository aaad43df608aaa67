// Shares the program's queues with the layer.

#include "replay/device.hpp"

namespace vksi::layer {
namespace {

template <auto function, class... Arguments>
auto VKAPI_CALL with_lock(VkQueue queue, Arguments... arguments) {
    LogicalDevice& device = device_of(queue);
    const std::lock_guard lock(device.queue(queue).lock);
    return (device.vk.*function)(queue, arguments...);
}

VkResult VKAPI_CALL wait_for_device(VkDevice handle) {
    const LogicalDevice& device = device_of(handle);
    std::vector<std::unique_lock<std::mutex>> locks;
    locks.reserve(device.queues.size());
    for (const std::unique_ptr<Queue>& queue : device.queues) locks.emplace_back(queue->lock);
    return device.vk.DeviceWaitIdle(handle);
}

}  // namespace

Queue& LogicalDevice::queue(VkQueue wanted) {
    const auto found = std::find_if(queues.begin(), queues.end(), [&](const auto& it) { return it->handle == wanted; });
    return found == queues.end() ? *queues.front() : **found;
}

VkResult LogicalDevice::signal(Queue& on, VkSemaphore semaphore, VkFence fence) const {
    const VkSubmitInfo info{.sType = VK_STRUCTURE_TYPE_SUBMIT_INFO,
                            .signalSemaphoreCount = semaphore ? 1U : 0U,
                            .pSignalSemaphores = &semaphore};
    const std::lock_guard lock(on.lock);
    return vk.QueueSubmit(on.handle, 1, &info, fence);
}

void install_queue_locks(Functions& functions) {
#define VKSI_LOCK(name) functions.name = with_lock<&Functions::name>;
    VKSI_LOCK(QueueSubmit)
    VKSI_LOCK(QueueSubmit2)
    VKSI_LOCK(QueueBindSparse)
    VKSI_LOCK(QueueWaitIdle)
    VKSI_LOCK(QueueBeginDebugUtilsLabelEXT)
    VKSI_LOCK(QueueEndDebugUtilsLabelEXT)
    VKSI_LOCK(QueueInsertDebugUtilsLabelEXT)
#undef VKSI_LOCK
    functions.DeviceWaitIdle = wait_for_device;
}

}  // namespace vksi::layer
