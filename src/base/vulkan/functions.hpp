#pragma once

// The types of the Vulkan functions that the core header does not declare, and a barrier that probe and layer share.

#include "base/vulkan/call_names.hpp"
#include "base/vulkan/vulkan.hpp"

// The functions that create surfaces differ only in their create info, whose types would pull every window system's
// headers in.
using PFN_CreateAnySurface = VkResult(VKAPI_PTR*)(VkInstance, const void*, const VkAllocationCallbacks*, VkSurfaceKHR*);
// vkGetPhysicalDeviceSurfacePresentModes2EXT is declared only in the Windows header.
using PFN_GetPresentModes2 = VkResult(VKAPI_PTR*)(VkPhysicalDevice, const VkPhysicalDeviceSurfaceInfo2KHR*, uint32_t*,
                                                  VkPresentModeKHR*);

namespace vksi {

inline VkImageMemoryBarrier layout_change(VkImage image, VkImageLayout from, VkImageLayout to) {
    constexpr VkAccessFlags any = VK_ACCESS_MEMORY_READ_BIT | VK_ACCESS_MEMORY_WRITE_BIT;
    return {VK_STRUCTURE_TYPE_IMAGE_MEMORY_BARRIER,
            nullptr,
            any,
            any,
            from,
            to,
            VK_QUEUE_FAMILY_IGNORED,
            VK_QUEUE_FAMILY_IGNORED,
            image,
            {VK_IMAGE_ASPECT_COLOR_BIT, 0, 1, 0, 1}};
}

}  // namespace vksi
