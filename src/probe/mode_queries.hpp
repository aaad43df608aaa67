#pragma once

#include "probe/target.hpp"

namespace vksi {

// The image counts, scaling capabilities and compatible modes of one present mode.
Mode query_mode(Target& target, Surface& surface, PresentMode present_mode);
// Throws CallFailed.
// VUID 12448, where the GPU has the extension that tells.
bool allows_flags(const Target& target, PresentMode mode, VkSwapchainCreateFlagsKHR flags);
void refresh_mode(Target& target, Mode& mode);

// vkGetPhysicalDeviceSurfaceCapabilities2KHR, noting in `surface` if it changes an sType or pNext.
void query_capabilities2(const Target& target, Surface& surface, const VkPhysicalDeviceSurfaceInfo2KHR& info,
                         VkSurfaceCapabilities2KHR& output);
// Journal::try_to, except that a lost display server is not held against the driver.
std::optional<std::string> try_query(Target& target, const std::function<void()>& query);

}  // namespace vksi
