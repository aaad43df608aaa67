#pragma once

// The members that extensions add to a surface's capabilities.

#include "probe/surfaces/window_surface.hpp"

namespace vksi {

// Adds those of the GPU's extensions to `surface`. A query that fails costs only its own answers.
void query_extension_members(WindowSurface& target, Surface& surface);

// Whether a swapchain of this mode may have these flags (VUID 12448). Only a GPU with
// VK_EXT_multisampled_render_to_swapchain can say no. Throws CallFailed.
bool allows_flags(const WindowSurface& target, PresentMode mode, VkSwapchainCreateFlagsKHR flags);

}  // namespace vksi
