#pragma once

#include "probe/core/window_surface.hpp"

namespace vksi {

// Lists what is to be tried on a surface that has just been queried, and drops the modes that were not selected.
void plan_surface(const Gpu& gpu, Surface& surface);

// Creates a swapchain for each pending attempt, and sends the outcome. Throws CallFailed or Unavailable for what ends
// the whole surface.
void run_attempts(WindowSurface& target, const Surface& surface);

}  // namespace vksi
