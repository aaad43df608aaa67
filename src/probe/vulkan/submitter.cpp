#include "probe/vulkan/submitter.hpp"

namespace vksi {

VkFence make_fence(const LogicalDevice& device, CleanupStack& owner) {
    const VkFenceCreateInfo info{.sType = VK_STRUCTURE_TYPE_FENCE_CREATE_INFO};
    VkFence fence = VK_NULL_HANDLE;
    device.vk.CreateFence(device.handle, &info, nullptr, &fence);
    owner.add([&device, fence] { device.vk.DestroyFence.release(device.handle, fence, nullptr); });
    return fence;
}

Submitter::Submitter(Gpu& gpu, uint32_t queue_family) : device(gpu.logical_device(queue_family)) {
    constexpr VkQueueFlags copies = VK_QUEUE_GRAPHICS_BIT | VK_QUEUE_COMPUTE_BIT | VK_QUEUE_TRANSFER_BIT;
    if ((gpu.queue_families[queue_family].queueFlags & copies) == 0)
        throw Unavailable(ReasonCode::unsupported, "the queue that presents cannot copy images");
    device.vk.GetDeviceQueue(device.handle, queue_family, 0, &queue);
    fence_ = make_fence(device, owned_);

    const VkCommandPoolCreateInfo pool_info{VK_STRUCTURE_TYPE_COMMAND_POOL_CREATE_INFO, nullptr,
                                            VK_COMMAND_POOL_CREATE_RESET_COMMAND_BUFFER_BIT, queue_family};
    VkCommandPool pool = VK_NULL_HANDLE;
    device.vk.CreateCommandPool(device.handle, &pool_info, nullptr, &pool);
    owned_.add([this, pool] { device.vk.DestroyCommandPool.release(device.handle, pool, nullptr); });
    const VkCommandBufferAllocateInfo commands_info{VK_STRUCTURE_TYPE_COMMAND_BUFFER_ALLOCATE_INFO, nullptr, pool,
                                                    VK_COMMAND_BUFFER_LEVEL_PRIMARY, 1};
    device.vk.AllocateCommandBuffers(device.handle, &commands_info, &commands_);
}

VkCommandBuffer Submitter::begin() {
    wait();
    const VkCommandBufferBeginInfo info{.sType = VK_STRUCTURE_TYPE_COMMAND_BUFFER_BEGIN_INFO,
                                        .flags = VK_COMMAND_BUFFER_USAGE_ONE_TIME_SUBMIT_BIT};
    device.vk.BeginCommandBuffer(commands_, &info);
    return commands_;
}

void Submitter::change_layout(VkImage image, VkImageLayout from, VkImageLayout to) const {
    const VkImageMemoryBarrier barrier = layout_change(image, from, to);
    device.vk.CmdPipelineBarrier(commands_, VK_PIPELINE_STAGE_ALL_COMMANDS_BIT, VK_PIPELINE_STAGE_ALL_COMMANDS_BIT, 0,
                                 0, nullptr, 0, nullptr, 1, &barrier);
}

void Submitter::submit(VkSemaphore signal) {
    device.vk.EndCommandBuffer(commands_);
    const VkSubmitInfo info{.sType = VK_STRUCTURE_TYPE_SUBMIT_INFO,
                            .commandBufferCount = 1,
                            .pCommandBuffers = &commands_,
                            .signalSemaphoreCount = signal ? 1U : 0U,
                            .pSignalSemaphores = &signal};
    device.vk.QueueSubmit(queue, 1, &info, fence_);
    in_flight_ = true;
}

void Submitter::wait() {
    if (!in_flight_) return;
    in_flight_ = false;
    device.vk.WaitForFences(device.handle, 1, &fence_, VK_TRUE, guarded_wait_ns);
    device.vk.ResetFences(device.handle, 1, &fence_);
}

}  // namespace vksi
