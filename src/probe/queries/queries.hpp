#pragma once

#include "probe/core/window_surface.hpp"

namespace vksi {

// Everything that can be asked about a surface without creating a swapchain, for the given modes.
// Throws CallFailed if the capabilities, formats or modes cannot be had; any other query costs only its own answer.
void query_surface(WindowSurface& target, Surface& surface, const std::function<bool(PresentMode)>& wants_mode);

std::vector<SurfaceFormat> list_formats(const WindowSurface& target);

// Brings the extents up to date after the window may have changed.
void refresh(WindowSurface& target, Capabilities& capabilities, Mode& mode);

// The image counts, scaling capabilities and compatible modes of one present mode.
Mode query_mode(WindowSurface& target, Surface& surface, PresentMode present_mode);
// VUID 12448, where the GPU has the extension that tells.
bool allows_flags(const WindowSurface& target, PresentMode mode, VkSwapchainCreateFlagsKHR flags);
void refresh_mode(WindowSurface& target, Mode& mode);  // Throws CallFailed.

// vkGetPhysicalDeviceSurfaceCapabilities2KHR, noting in `surface` if it changes an sType or pNext.
void query_capabilities2(const WindowSurface& target, Surface& surface, const VkPhysicalDeviceSurfaceInfo2KHR& info,
                         VkSurfaceCapabilities2KHR& output);
// ProbeContext::try_to, except that a lost display server is not held against the driver.
Reason try_query(WindowSurface& target, const std::function<void()>& query);

}  // namespace vksi
