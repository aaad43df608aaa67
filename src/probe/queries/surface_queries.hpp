#pragma once

#include "probe/surfaces/window_surface.hpp"

namespace vksi {

// Asks everything that can be asked about a surface without creating a swapchain, for the wanted modes. Throws
// CallFailed if the capabilities, formats or modes cannot be had; any other query costs only its own answer.
void query_surface(WindowSurface& target, Surface& surface, const std::function<bool(PresentMode)>& wants_mode);

// Throws CallFailed.
std::vector<SurfaceFormat> list_formats(const WindowSurface& target);

// Brings the extents up to date after the window may have changed. Throws CallFailed.
void refresh_extents(WindowSurface& target, Capabilities& capabilities, Mode& mode);

}  // namespace vksi
