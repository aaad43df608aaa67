#pragma once

// What all queries of a surface share.

#include "probe/surfaces/window_surface.hpp"

namespace vksi {

// Calls vkGetPhysicalDeviceSurfaceCapabilities2KHR, and notes in `surface` if it changes an sType or pNext. Throws
// CallFailed.
void query_capabilities2(const WindowSurface& target, Surface& surface, const VkPhysicalDeviceSurfaceInfo2KHR& info,
                         VkSurfaceCapabilities2KHR& output);

void note_damaged_chain(Surface& surface, VulkanCall call);

// Works as ProbeContext::try_to, except that a lost display server is not held against the driver.
Reason try_query(WindowSurface& target, const std::function<void()>& query);

}  // namespace vksi
