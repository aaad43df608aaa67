#include "layer/answers/request.hpp"

namespace vksi::layer {

Request::Request(const VkSwapchainCreateInfoKHR& asked) : info(asked), usage(asked.imageUsage) {
    if (const auto* const wide = find_in_chain<const Usage64>(info.pNext, usage_64_type)) {
        usage = wide->usage;
        info.imageUsage = static_cast<VkImageUsageFlags>(usage);
    }
    if (const auto* const scaled = find_in_chain<const VkSwapchainPresentScalingCreateInfoEXT>(
            info.pNext, VK_STRUCTURE_TYPE_SWAPCHAIN_PRESENT_SCALING_CREATE_INFO_EXT)) {
        scaling = {static_cast<Scaling>(scaled->scalingBehavior), static_cast<Gravity>(scaled->presentGravityX),
                   static_cast<Gravity>(scaled->presentGravityY)};
    }
    if (const auto* const list = find_in_chain<const VkSwapchainPresentModesCreateInfoEXT>(
            info.pNext, VK_STRUCTURE_TYPE_SWAPCHAIN_PRESENT_MODES_CREATE_INFO_EXT)) {
        modes.emplace(list->pPresentModes, list->pPresentModes + list->presentModeCount);
    }
}

}  // namespace vksi::layer
