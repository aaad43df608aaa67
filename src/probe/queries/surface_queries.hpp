#pragma once

#include "probe/core/window_surface.hpp"

namespace vksi {

// Everything that can be asked about a surface without creating a swapchain, for the given modes.
// Throws CallFailed if the capabilities, formats or modes cannot be had; any other query costs only its own answer.
void query_surface(WindowSurface& target, Surface& surface, const std::function<bool(PresentMode)>& wants_mode);

// Brings the extents up to date after the window may have changed.
void refresh(WindowSurface& target, Capabilities& capabilities, Mode& mode);

}  // namespace vksi
