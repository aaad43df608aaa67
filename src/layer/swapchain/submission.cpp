#include "layer/swapchain/submission.hpp"

namespace vksi::layer {

Submission::~Submission() {
    finish();
    if (pool_) device_.vk.DestroyCommandPool(device_.handle, pool_, nullptr);
    if (real_acquired) device_.vk.DestroySemaphore(device_.handle, real_acquired, nullptr);
    if (fence_) device_.vk.DestroyFence(device_.handle, fence_, nullptr);
}

VkResult Submission::finish() {
    if (!std::exchange(in_flight_, false)) return VK_SUCCESS;
    VKSI_TRY(device_.vk.WaitForFences(device_.handle, 1, &fence_, VK_TRUE, UINT64_MAX));
    return device_.vk.ResetFences(device_.handle, 1, &fence_);
}

VkResult Submission::start(Queue& on) {
    VKSI_TRY(finish());
    has_commands_ = false;
    if (pool_ && queue->family != on.family) {
        device_.vk.DestroyCommandPool(device_.handle, std::exchange(pool_, VkCommandPool{}), nullptr);
        commands_ = VK_NULL_HANDLE;
    }
    queue = &on;
    const VkFenceCreateInfo fence_info{.sType = VK_STRUCTURE_TYPE_FENCE_CREATE_INFO};
    if (!fence_) VKSI_TRY(device_.vk.CreateFence(device_.handle, &fence_info, nullptr, &fence_));
    const VkSemaphoreCreateInfo info{.sType = VK_STRUCTURE_TYPE_SEMAPHORE_CREATE_INFO};
    return real_acquired ? VK_SUCCESS : device_.vk.CreateSemaphore(device_.handle, &info, nullptr, &real_acquired);
}

VkResult Submission::begin_commands(VkCommandBuffer& commands) {
    const VkCommandPoolCreateInfo pool_info{VK_STRUCTURE_TYPE_COMMAND_POOL_CREATE_INFO, nullptr,
                                            VK_COMMAND_POOL_CREATE_RESET_COMMAND_BUFFER_BIT, queue->family};
    if (!pool_) VKSI_TRY(device_.vk.CreateCommandPool(device_.handle, &pool_info, nullptr, &pool_));
    if (!commands_) {
        const VkCommandBufferAllocateInfo info{VK_STRUCTURE_TYPE_COMMAND_BUFFER_ALLOCATE_INFO, nullptr, pool_,
                                               VK_COMMAND_BUFFER_LEVEL_PRIMARY, 1};
        VKSI_TRY(device_.vk.AllocateCommandBuffers(device_.handle, &info, &commands_));
        set_loader_data(device_.handle, commands_);
    }
    const VkCommandBufferBeginInfo begin{.sType = VK_STRUCTURE_TYPE_COMMAND_BUFFER_BEGIN_INFO,
                                         .flags = VK_COMMAND_BUFFER_USAGE_ONE_TIME_SUBMIT_BIT};
    VKSI_TRY(device_.vk.BeginCommandBuffer(commands = commands_, &begin));
    has_commands_ = true;
    return VK_SUCCESS;
}

VkResult Submission::submit(std::span<const VkSemaphore> waits, VkSemaphore signal) {
    std::vector<VkSemaphore> all(waits.begin(), waits.end());
    if (has_commands_) {
        VKSI_TRY(device_.vk.EndCommandBuffer(commands_));
        all.push_back(real_acquired);
    }
    const std::vector<VkPipelineStageFlags> stages(all.size(), VK_PIPELINE_STAGE_ALL_COMMANDS_BIT);
    const VkSubmitInfo info{.sType = VK_STRUCTURE_TYPE_SUBMIT_INFO,
                            .waitSemaphoreCount = static_cast<uint32_t>(all.size()),
                            .pWaitSemaphores = all.data(),
                            .pWaitDstStageMask = stages.data(),
                            .commandBufferCount = has_commands_ ? 1U : 0U,
                            .pCommandBuffers = &commands_,
                            .signalSemaphoreCount = signal ? 1U : 0U,
                            .pSignalSemaphores = &signal};
    const std::lock_guard lock(queue->lock);
    VKSI_TRY(device_.vk.QueueSubmit(queue->handle, 1, &info, fence_));
    in_flight_ = true;
    return VK_SUCCESS;
}

}  // namespace vksi::layer
