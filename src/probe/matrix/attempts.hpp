#pragma once

#include "probe/surfaces/window_surface.hpp"

namespace vksi {

// Creates a swapchain for each pending attempt, and sends the outcome. Throws CallFailed or Unavailable for what ends
// the whole surface.
void run_attempts(WindowSurface& target, const Surface& surface);

}  // namespace vksi
