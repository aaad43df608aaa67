#include "layer/dispatch/device.hpp"

namespace vksi::layer {
namespace {

using Devices = Registry<const void*, LogicalDevice>;

template <auto function, class... Arguments>
auto VKAPI_CALL with_lock(VkQueue queue, Arguments... arguments) {
    LogicalDevice& device = device_of(queue);
    const std::lock_guard lock(device.queue(queue).lock);
    return (device.vk.*function)(queue, arguments...);
}

// Without the lock, since the work may be waiting for a thread that has to acquire an image first.
VkResult finish_work(const LogicalDevice& device, Queue& queue) {
    const VkFenceCreateInfo info{.sType = VK_STRUCTURE_TYPE_FENCE_CREATE_INFO};
    VkFence fence = VK_NULL_HANDLE;
    VKSI_TRY(device.vk.CreateFence(device.handle, &info, nullptr, &fence));
    VkResult result = device.signal(queue, VK_NULL_HANDLE, fence);
    if (result == VK_SUCCESS) result = device.vk.WaitForFences(device.handle, 1, &fence, VK_TRUE, UINT64_MAX);
    device.vk.DestroyFence(device.handle, fence, nullptr);
    return result;
}

VkResult VKAPI_CALL wait_for_queue(VkQueue handle) {
    LogicalDevice& device = device_of(handle);
    VKSI_TRY(finish_work(device, device.queue(handle)));
    return with_lock<&Functions::QueueWaitIdle>(handle);
}

VkResult VKAPI_CALL wait_for_device(VkDevice handle) {
    const LogicalDevice& device = device_of(handle);
    for (const std::unique_ptr<Queue>& queue : device.queues) VKSI_TRY(finish_work(device, *queue));
    const auto locks = mapped(device.queues, [](const auto& queue) { return std::unique_lock(queue->lock); });
    return device.vk.DeviceWaitIdle(handle);
}

}  // namespace

LogicalDevice& device_of(const void* dispatchable) {
    return *never_destroyed<Devices>().find(dispatch_key(dispatchable));
}

void track_device(const std::shared_ptr<LogicalDevice>& device) {
    never_destroyed<Devices>().add(dispatch_key(device->handle), device);
}

void forget_device(VkDevice handle) { never_destroyed<Devices>().take(dispatch_key(handle)); }

Queue& LogicalDevice::queue(VkQueue wanted) {
    const auto found = std::ranges::find_if(queues, [&](const auto& own) { return own->handle == wanted; });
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
    VKSI_LOCK(QueueBeginDebugUtilsLabelEXT)
    VKSI_LOCK(QueueEndDebugUtilsLabelEXT)
    VKSI_LOCK(QueueInsertDebugUtilsLabelEXT)
#undef VKSI_LOCK
    functions.QueueWaitIdle = wait_for_queue;
    functions.DeviceWaitIdle = wait_for_device;
}

}  // namespace vksi::layer
